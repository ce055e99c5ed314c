#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>

#include "isa/call/callable.hpp"

namespace srsim::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

const std::string kKernels = R"(
  #include <srsim/rounder.h>
  #define KEEP __attribute__((noipa))
  #define WORD(address) (*(volatile uint32_t*)(address))
  int32_t total = 100;
  volatile int ticks;
  __attribute__((constructor)) static void prepare(void) { total += 11; }
  KEEP int32_t accumulate(int32_t x) { return total += x; }
  KEEP int64_t dot(const int16_t* a, const int16_t* b, int n) {
    int64_t sum = 0;
    while (n--) sum += *a++ * *b++;
    return sum;
  }
  KEEP float ratio(float a, float b) { return a / b; }
  KEEP double cube(double x) { return x * x * x; }
  KEEP int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
  KEEP int sixth(int a, int b, int c, int d, int e, int f) { return f; }
  KEEP void nothing(void) {}
  void fill(int16_t* out, int from, int to) { while (from < to) ((volatile int16_t*)out)[from++] = 9; }
  void increment(int16_t* out, const int16_t* in, int n) { while (n--) *out++ = *in++ + 1; }
  int16_t halve(int32_t x) { return rounder_s32_to_s16(x, ROUNDER_RN); }
  uint32_t peek(uint32_t address) { return WORD(address); }
  void spin(void) { for (;;) ++ticks; }
  void quit(int status) { exit(status); }
  void restart(void) { WORD(0xE000ED0C) = 0x05FA0004; for (;;) ++ticks; }
  void SysTick_Handler(void) { ++ticks; }
  void start_ticks(void) { WORD(0xE000E014) = 99; WORD(0xE000E010) = 7; }
  void SVC_Handler(void) { spin(); }
  void supervise(void) { __asm__("svc 0"); }
  void* reserve(int size, void* buffer) { return malloc(size); }
  int deep(int size, void* buffer) { volatile char local[size]; local[0] = 1; return local[0]; }
  static __attribute__((noinline)) int specialised(int a, int b) { return a * ticks + b; }
  int user(int a) { return specialised(a, 3) + specialised(a + 1, 3); }
  static __attribute__((used)) int hidden(void) { return 1; }
  static inline int absorbed(int x) { return x * ticks; }
  int absorber(int x) { return absorbed(x) + 1; }
  int old_style(a, b) char a; float b; { return a + b; }
  int16_t ones[300];
  int main(void) {
    accumulate(1), dot(ones, ones, 300), ratio(1, 3), cube(1.1), fibonacci(9), nothing();
    sixth(1, 2, 3, 4, 5, 6);
    return total;
  })";

const std::shared_ptr<const Program>& kernels() {
  static const auto program = build_callable(kKernels);
  return program;
}

auto refuses(const std::string& text) { return ThrowsMessage<Error>(HasSubstr(text)); }

class Call : public testing::Test {
 protected:
  Machine machine{kernels(), load_map("default")};
  /// It has no RAM beside the program's 128 KiB.
  Machine small{kernels(), parse_map("schema: 1\ncpu: {clock: 1 MHz}\n"
                                     "memory: [{name: ram, base: 0, size: 128 KiB}]")};
};

TEST_F(Call, StartsUpOnceAndKeepsState) {
  EXPECT_EQ(machine.call("accumulate", {1}).as<int>(), 112);
  EXPECT_EQ(machine.call("accumulate", {-12}).as<int>(), 100);
  EXPECT_EQ(machine.run().code, 101);
  EXPECT_THAT([&] { machine.call("nothing"); }, refuses("this machine's run is over"));
}

TEST_F(Call, CostsWhatTheGuestsOwnCallCosts) {
  const std::vector<std::int16_t> ones(300);
  const std::map<std::string, std::vector<Argument>> calls = {
      {"accumulate", {1}}, {"dot", {ones, ones, 300}},    {"ratio", {1, 3}}, {"cube", {1.1}},
      {"nothing", {}},     {"sixth", {1, 2, 3, 4, 5, 6}}, {"fibonacci", {9}}};
  for (const EngineChoice engine : {EngineChoice::kAuto, EngineChoice::kPlain}) {
    RunOptions options;
    options.engine = engine;
    options.hot_after = 2;
    Machine host(kernels(), load_map("default"), options);
    for (const auto& call : calls) {
      options.regions.push_back(call.first);
    }
    const RunResult guest = Machine(kernels(), load_map("default"), options).run();
    for (int round = 0; round < 4; ++round) {
      for (const auto& [name, arguments] : calls) {
        const CallResult call = host.call(name, arguments);
        EXPECT_EQ(call.instructions, guest.regions.at(name).instructions) << name;
        EXPECT_EQ(call.cycles, guest.regions.at(name).cycles) << name;
      }
    }
  }
}

TEST_F(Call, IsCountedInRegionsAndTheProfile) {
  RunOptions options;
  options.regions = {"ratio"};
  options.profile = true;
  Machine watched(kernels(), load_map("default"), options);
  const std::uint64_t cycles = watched.call("ratio", {1, 2}).cycles;
  watched.call("fibonacci", {5});
  watched.call("ratio", {1, 2});
  watched.call("ratio", {1, 2});
  const RunResult result = watched.finish();
  EXPECT_EQ(result.code, 0);
  EXPECT_EQ(result.regions.at("ratio").calls, 3U);
  EXPECT_EQ(result.regions.at("ratio").cycles, 3 * cycles);
  std::uint64_t profiled = 0;
  for (const StackProfile& stack : result.profile.value_or(Profile{}).stacks) {
    profiled += stack.cycles;
  }
  EXPECT_EQ(profiled, result.cycles);
}

TEST_F(Call, CountsInterruptsAndAlsoTellsItsOwnTime) {
  const CallResult alone = machine.call("fibonacci", {15});
  machine.call("start_ticks");
  const CallResult call = machine.call("fibonacci", {15});
  EXPECT_EQ(call.as<int>(), 610);
  EXPECT_EQ(call.own_instructions, alone.instructions);
  EXPECT_GT(call.instructions, alone.instructions);
  // Entry and return alone take 22 cycles of each 100.
  EXPECT_GT(call.cycles - call.own_cycles, call.cycles / 100 * 22);
}

TEST_F(Call, LeavesADebuggersStopAsItFoundIt) {
  const RunResult undisturbed = Machine(kernels(), load_map("default")).run();
  DebugTarget& target = machine.target();
  target.set_breakpoint(kernels()->require_function("ratio").at(0)->address, true);
  target.resume(nullptr);
  EXPECT_EQ(machine.call("ratio", {6, 4}).as<float>(), 1.5F);
  EXPECT_EQ(target.read_register(Register::kS0), 0x3F800000U);
  EXPECT_EQ(machine.run().code, undisturbed.code);
}

TEST_F(Call, BuffersThatOverlapShareMemory) {
  std::array<std::int16_t, 5> chain = {10, 0, 0, 0, 0};
  machine.call("increment", {std::span(chain).subspan(1), std::as_const(chain), 4});
  EXPECT_THAT(chain, ElementsAre(10, 11, 12, 13, 14));
  const std::vector<std::int16_t> none;
  EXPECT_EQ(machine.call("dot", {none, nullptr, 0}).as<int>(), 0);
}

TEST_F(Call, AnOverrunOrAChangedConstantIsAFaultAndNothingComesBack) {
  std::array<std::int16_t, 3> three{};
  EXPECT_EQ(machine.call("fill", {three, 0, 4}).message,
            "fill wrote past the end of argument 1 (out), which has 6 bytes");
  EXPECT_EQ(machine.call("fill", {three, -1, 3}).message,
            "fill wrote before the start of argument 1 (out)");
  const CallResult constant = machine.call("fill", {std::as_const(three), 0, 1});
  EXPECT_EQ(constant.message, "fill changed argument 1 (out), which is read-only");
  EXPECT_EQ(constant.reason, ExitReason::kFault);
  EXPECT_THAT(three, ElementsAre(0, 0, 0));
}

TEST_F(Call, ABufferGoesWhereThereIsRoomOrIsRefused) {
  const std::vector<std::int16_t> large(50'000, 2);
  const std::vector<std::int16_t> huge(3'000'000, 1);
  EXPECT_EQ(small.call("dot", {large, large, large.size()}).as<int>(), 200'000);
  EXPECT_THAT(
      [&] {
        small.call("dot", {large, huge, 1});
      },
      refuses("dot, argument 2 (b): it needs 6000032 bytes of RAM"));
  EXPECT_THAT(machine.call("dot", {large, large, 1}).warnings, ElementsAre());
  EXPECT_THAT(machine.call("dot", {large, huge, 1}).warnings,
              ElementsAre(HasSubstr("a buffer lies in 'psram'")));
}

TEST_F(Call, BuffersTheHeapAndTheStackNeverOverlapUnnoticed) {
  const std::vector<std::byte> buffer(70'000);
  EXPECT_THAT(small.call("deep", {60'000, buffer}).message,
              HasSubstr("the stack and the variables overlap"));
  small.target().reset();
  EXPECT_THAT(small.call("reserve", {70'000, buffer}).message,
              HasSubstr("the stack and the heap overlap"));
  EXPECT_THAT([&] { small.call("reserve", {1, buffer}); }, refuses("it needs 70032 bytes"));
}

TEST_F(Call, AnAllocationOutlastsCalls) {
  const std::uint32_t kept = small.allocate(20);
  small.call("fill", {kept, 0, 10});
  const std::vector<std::int16_t> ones(1000, 1);
  small.call("fibonacci", {8});
  EXPECT_EQ(small.call("dot", {kept, ones, 10}).as<int>(), 90);
  EXPECT_THAT([&] { small.allocate(SIZE_MAX); }, refuses("the most that is free"));
}

TEST_F(Call, ArgumentsThatDoNotSuitAreRefused) {
  std::array<std::int32_t, 2> words{};
  std::array<std::uint16_t, 2> halves{};
  const auto why = [&](const std::string& name, const std::vector<Argument>& arguments) {
    try {
      return machine.call(name, arguments).message;
    } catch (const ArgumentError& error) {
      return error.cause();
    }
  };
  EXPECT_EQ(why("ratio", {1}), "it takes 2 arguments, and got 1");
  EXPECT_EQ(why("accumulate", {1.5}), "argument 1 (x) is int32, and got the float 1.5");
  EXPECT_EQ(why("accumulate", {1U << 31}), "argument 1 (x) is int32, and got 2147483648");
  EXPECT_EQ(why("peek", {-1}), "argument 1 (address) is uint32, and got -1");
  EXPECT_EQ(why("peek", {words}), "argument 1 (address) is uint32, and got an array");
  EXPECT_EQ(why("fill", {words, 0, 0}),
            "argument 1 (out) points to int16, but each element of the array is int32");
  EXPECT_THAT(why("fill", {halves, 0, 0}), HasSubstr("is uint16"));
  EXPECT_EQ(machine.target().instructions(), 0U);
  EXPECT_THAT([&] { machine.call("absorbed", {1}); }, refuses("is there only inlined"));
  EXPECT_THAT([&] { machine.call("ratoi"); }, refuses("did you mean 'ratio'?"));
  EXPECT_THAT([&] { machine.call("specialised", {1, 2}); }, refuses("specialised.constprop"));
}

TEST_F(Call, WarnsOnceOfAStaticFunction) {
  EXPECT_THAT(machine.call("hidden").warnings, ElementsAre(HasSubstr("hidden: it is static")));
  EXPECT_THAT(machine.call("hidden").warnings, ElementsAre());
}

TEST_F(Call, AnOldStyleDefinitionTakesItsFloatAsADouble) {
  EXPECT_EQ(machine.call("old_style", {1, 2.0}).as<int>(), 3);
}

TEST_F(Call, SaturationIsNoticedOverManySmallCalls) {
  std::vector<std::string> warnings;
  for (int i = 0; i < 20; ++i) {
    const CallResult call = machine.call("halve", {(1 << 20) + 1});
    ASSERT_EQ(call.rounding.size(), 1U);
    EXPECT_EQ(call.rounding[0].saturated, 1U);
    EXPECT_DOUBLE_EQ(call.rounding[0].mean_error, 0.5);
    warnings.insert(warnings.end(), call.warnings.begin(), call.warnings.end());
  }
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("rounded results saturated")));
}

TEST_F(Call, GoesOnAfterAFaultOrAnExit) {
  const CallResult call = machine.call("peek", {0x60000000});
  EXPECT_EQ(call.reason, ExitReason::kFault);
  EXPECT_EQ(call.fault.value_or(FaultReport{}).address, 0x60000000U);
  EXPECT_THAT([&] { call.as<int>(); }, refuses("in peek"));
  EXPECT_EQ(machine.call("quit", {3}).message, "the program exited with status 3");
  EXPECT_EQ(machine.call("accumulate", {0}).as<int>(), 111);
}

TEST_F(Call, EachHasTheWholeLimit) {
  const CallResult once = machine.call("fibonacci", {16});
  std::array<RunOptions, 3> limits;
  limits[0].max_instructions = once.instructions;
  limits[1].max_cycles = once.cycles;
  limits[2].max_time = std::chrono::nanoseconds(40 * once.cycles);  // at 25 MHz
  for (const RunOptions& options : limits) {
    Machine limited(kernels(), load_map("default"), options);
    for (int round = 0; round < 2; ++round) {
      EXPECT_EQ(limited.call("fibonacci", {16}).as<int>(), 987);
      const CallResult endless = limited.call("spin");
      EXPECT_EQ(endless.reason, ExitReason::kLimit);
      EXPECT_EQ(endless.backtrace.at(0).function, "spin");
      EXPECT_TRUE(endless.instructions == once.instructions || endless.cycles - once.cycles < 3);
    }
  }
}

TEST_F(Call, AResetOrAStopInAHandlerEndsTheRun) {
  EXPECT_EQ(machine.call("restart").message, "restart reset the system");
  EXPECT_THAT([&] { machine.call("nothing"); }, refuses("It ended so: restart reset"));
  int questions = 0;
  RunOptions options;
  options.should_interrupt = [&] { return ++questions > 200; };
  Machine stuck(kernels(), load_map("default"), options);
  EXPECT_EQ(stuck.call("supervise").reason, ExitReason::kInterrupted);
  EXPECT_THAT([&] { stuck.call("nothing"); }, refuses("run is over"));
}

TEST(CallWithoutTypes, TakesASignatureOrSaysWhatItAssumes) {
  const std::array<std::int16_t, 2> pair = {3, -4};
  for (const char* level : {"-g0", "-g1"}) {
    Machine machine(build_callable(kKernels, {level}), load_map("default"));
    EXPECT_EQ(machine.call("ratio", {1, 4}, "float(float,float)").as<float>(), 0.25F);
    EXPECT_EQ(machine
                  .call("dot", {pair, pair, 2},
                        "long long dot(const short *__restrict a, int16_t b[], int n);")
                  .value,
              ReturnValue(std::int64_t{25}));
    EXPECT_THAT([&] { machine.call("ratio", {1.0, 4.0}); }, refuses("or give a signature"));
    const CallResult guessed = machine.call("sixth", {pair, 2, 3, 4, 5, -6});
    EXPECT_EQ(guessed.as<int>(), -6);
    EXPECT_THAT(guessed.warnings, ElementsAre(HasSubstr("sixth: its types are not known")));
    for (const char* bad : {"int", "int (", "q15_t (int)", "int (void, int)", "(int)", "int (,)"}) {
      EXPECT_THAT([&] { machine.call("nothing", {}, bad); }, refuses("the signature '")) << bad;
    }
  }
}

TEST(CallOfAssembly, UsesTheDeclarationInCAndNoticesALostStackPointer) {
  const std::filesystem::path assembly = scratch_file("twice.s", R"(
    .syntax unified; .thumb; .global twice, leak
    .type twice, %function
    twice: vadd.f32 s0, s0, s0; bx lr
    .size twice, . - twice
    .type leak, %function
    leak: push {r0}; bx lr
    .size leak, . - leak
  )");
  Machine machine(
      build_callable("float twice(float); int main(int n) { return twice(n); }", {assembly}),
      load_map("default"));
  EXPECT_THAT(machine.call("leak").message, HasSubstr("leak returned with SP at"));
  const CallResult call = machine.call("twice", {1.25});
  EXPECT_EQ(call.as<float>(), 2.5F);
  EXPECT_EQ(call.instructions, 2U);
}

TEST(CallOfCpp, PassesThisAndReferencesAndRefusesAClassThatMustBeCopied) {
  const auto program = build_callable(R"(
    struct Gain { float factor; float apply(const float& x) const; };
    float Gain::apply(const float& x) const { return factor * x; }
    Gain twice(Gain gain) { return {2 * gain.factor}; }
    struct Owner { int* p; ~Owner() { *p = 0; } };
    int consume(Owner owner) { return *owner.p; }
    int main() {})",
                                      {"-fno-exceptions"}, "callable.cpp");
  struct Gain {
    float factor;
  };
  Machine machine(program, load_map("default"));
  const Gain gain{3};
  const std::array x = {0.5F};
  EXPECT_EQ(machine.call("Gain::apply", {std::span(&gain, 1), x}).as<float>(), 1.5F);
  EXPECT_EQ(machine.call("twice", {std::span(&gain, 1)}).as<Gain>().factor, 6);
  EXPECT_THAT([&] { machine.call("consume", {x}); }, refuses("cannot be passed"));
}

TEST(CallBeforeMain, AFailedStartUpIsTheCallsResult) {
  Machine machine(build_callable("__attribute__((constructor)) void stop(void) { exit(7); }"
                                 "int main(void) { return 0; }"),
                  load_map("default"));
  EXPECT_EQ(machine.call("main").message, "the program exited with status 7, before main");
}

}  // namespace
}  // namespace srsim::test
