#include <gmock/gmock.h>

#include "isa/board_program.hpp"
#include "srsim/isa/machine.hpp"

namespace srsim::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A control block with two channels up and one down, which `start` sets up. `put` drops a byte
/// that does not fit, as SEGGER's library does unless told to block.
constexpr std::string_view kRttLibrary = R"(
    #include "board.h"
    typedef struct { const char* name; char* buffer; unsigned size, write, read, flags; } ring;
    volatile struct { char id[16]; int ups, downs; ring up[2], down; } _SEGGER_RTT;
    #define RTT _SEGGER_RTT
    static char buffers[3][16];
    static void identify(void) {
      const char* volatile backwards = "TTR REGGES";
      for (int i = 0; i < 10; ++i) RTT.id[i] = backwards[9 - i];
    }
    static void start(void) {
      RTT.ups = 2, RTT.downs = 1;
      for (int i = 0; i < 3; ++i) {
        volatile ring* r = i < 2 ? &RTT.up[i] : &RTT.down;
        r->buffer = buffers[i], r->size = 16, r->read = 0, r->write = 0;
      }
      identify();
    }
    static void put_to(volatile ring* r, char c) {
      unsigned next = (r->write + 1) % r->size;
      if (next != r->read) ((volatile char*)r->buffer)[r->write] = c, r->write = next;
    }
    static void put(const char* text) { while (*text) put_to(&RTT.up[0], *text++); }
    static char get(void) {
      while (RTT.down.read == RTT.down.write) {}
      char c = ((volatile char*)RTT.down.buffer)[RTT.down.read];
      RTT.down.read = (RTT.down.read + 1) % 16;
      return c;
    }
    static void dawdle(void) { for (volatile int i = 0; i < 300; ++i) {} }
)";

struct RttRun : RunResult, Observer {
  RttRun(const std::filesystem::path& elf, std::string its_input, RunOptions options)
      : input(std::move(its_input)) {
    options.max_instructions = 200'000;
    static_cast<RunResult&>(*this) =
        Machine(Program::load(elf), load_map("default"), options, this).run();
  }
  void on_output(Stream /*stream*/, std::string_view text) override { output += text; }
  std::size_t read_input(std::span<char> buffer) override {
    const std::size_t count = input.copy(buffer.data(), buffer.size());
    input.erase(0, count);
    return count;
  }

  std::string input;
  std::string output;
};

/// Expects the same from both engines, cold and hot.
RttRun run_with_rtt(const std::string& source, const std::string& input = "",
                    const Command& flags = {"-O2"}) {
  const std::filesystem::path elf = compile_on_board(std::string(kRttLibrary) + source, flags);
  RttRun first(elf, input, {});
  RunOptions hot;
  hot.hot_after = 0;
  RunOptions plain;
  plain.engine = EngineChoice::kPlain;
  for (const RunOptions& options : {hot, plain}) {
    const RttRun other(elf, input, options);
    EXPECT_EQ(other.output, first.output);
    EXPECT_EQ(other.cycles, first.cycles);
  }
  return first;
}

TEST(Rtt, NothingIsLostFromASmallBufferAndOutputKeepsItsOrder) {
  const RttRun run = run_with_rtt(R"(int main(void) {
        start();
        for (int i = 0; i < 50; ++i) put("longer than the buffer, ");
        say("then semihosting");
        put("answer=42");
        __builtin_trap();
      }
      void on_exception(stack_frame* frame, uint32_t exc_return) { for (;;) {} })");
  std::string expected;
  for (int i = 0; i < 50; ++i) {
    expected += "longer than the buffer, ";
  }
  EXPECT_EQ(run.output, expected + "then semihosting\nanswer=42");
  EXPECT_EQ(run.reason, ExitReason::kFault);
  EXPECT_THAT(run.metrics, ElementsAre(std::pair<std::string, double>("answer", 42)));
}

TEST(Rtt, InputReachesTheGuestWhole) {
  const std::string text = "input that is longer than the buffer, and goes round it twice";
  const RttRun run = run_with_rtt(R"(int main(void) {
        start();
        for (char c; (c = get()) != '.';) put_to(&RTT.up[0], c);
        return 0;
      })",
                                  text + ".");
  EXPECT_EQ(run.output, text);
  EXPECT_EQ(run.reason, ExitReason::kExit);
}

TEST(Rtt, InputThatTheGuestDoesNotTakeFromItStaysForOtherReaders) {
  const RttRun run = run_with_rtt(R"(int main(void) {
        start();
        put_to(&RTT.up[0], get());
        for (int i = 0; i < 20; ++i) put_to(&RTT.up[0], (char)semihost(7, 0));  // SYS_READC
        put_to(&RTT.up[0], get());
        return 0;
      })",
                                  "abcdefghijklmnopqrstuvwxyz");
  EXPECT_EQ(run.output, "abcdefghijklmnopqrstuv");
}

TEST(Rtt, IsFoundWithoutSymbols) {
  const RttRun run = run_with_rtt(R"(int main(void) {
        dawdle(), start(), put("early, "), dawdle();
        for (int i = 0; i < 5; ++i) put("0123456789");
        return get();
      })",
                                  "\7", {"-O2", "-s"});
  EXPECT_EQ(run.output, "early, 01234567890123456789012345678901234567890123456789");
  EXPECT_EQ(run.code, 7);
  EXPECT_THAT(run.warnings, testing::IsEmpty());
}

TEST(Rtt, TheSearchLooksOnceMoreAtTheEndAndSaysIfItMayBeLate) {
  const RttRun run = run_with_rtt(R"(int main(void) {
        RTT.ups = 1, RTT.up[0].buffer = "twelve bytes", RTT.up[0].size = 13, RTT.up[0].write = 12;
        identify();
        return 0;
})",
                                  "", {"-O2", "-s"});
  EXPECT_EQ(run.output, "twelve bytes");
  EXPECT_THAT(run.warnings, ElementsAre(HasSubstr("may have dropped output")));
}

TEST(Rtt, SettingItUpAgainRepeatsNothing) {
  const RttRun run = run_with_rtt(R"(int main(void) {
        static volatile int runs;
        if (runs++ != 0) RTT.up[0].write = 0;
        start(), put("one "), start(), put("two ");
        if (runs == 1) *(volatile int*)0xE000ED0C = 0x05FA0004, dawdle();
        return 0;
      })");
  EXPECT_EQ(run.output, "one two one two ");
}

TEST(Rtt, AnotherChannelOrABrokenRingIsNamedOnce) {
  const RttRun run = run_with_rtt(R"(int main(void) {
        start();
        for (int i = 0; i < 40; ++i) put_to(&RTT.up[1], 'x');
        RTT.up[0].write = 16;
        RTT.up[0].size = 0xFFFFFFFF;
        RTT.down.buffer = (char*)0x70000000;
        const int is_drained = RTT.up[1].read == 40 % 16;
        RTT.ups = -1;
        return is_drained;
      })",
                                  "input");
  EXPECT_EQ(run.code, 1);
  EXPECT_EQ(run.output, "");
  EXPECT_THAT(run.warnings,
              ElementsAre(HasSubstr("channel 1 is dropped"), HasSubstr("channel 0 is lost")));
}

}  // namespace
}  // namespace srsim::test
