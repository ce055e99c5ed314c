#pragma once

#include <gmock/gmock.h>

#include <chrono>
#include <future>

#include "srsim/isa/gdb/server.hpp"
#include "srsim/isa/machine.hpp"
#include "support/firmware.hpp"

namespace srsim::test {

/// A machine that waits for GDB on a thread of its own.
class Debugged : public Observer {
 public:
  explicit Debugged(std::filesystem::path elf, EngineChoice engine = EngineChoice::kAuto)
      : elf_(std::move(elf)) {
    result_ = std::async(std::launch::async, [this, engine] {
      RunOptions options;
      options.engine = engine;
      options.interrupt = &interrupt;
      Machine machine(Program::load(elf_), load_map("default"), options, this);
      server_.serve(machine.target(), &interrupt);
      return machine.run();
    });
  }
  ~Debugged() override { interrupt = true; }

  void on_output(Stream /*stream*/, std::string_view /*text*/) override { has_printed = true; }

  std::string address() const { return "127.0.0.1:" + std::to_string(server_.port()); }
  Command gdb_command(const Command& lines) const {
    Command command = {"gdb-multiarch",
                       "-nx",
                       "-batch",
                       "-iex",
                       "set debuginfod enabled off",
                       elf_,
                       "-ex",
                       "target remote " + address()};
    for (const std::string& line : lines) {
      command.insert(command.end(), {"-ex", line});
    }
    return command;
  }
  std::string debug(const Command& lines) const {
    const Finished gdb = run_process(gdb_command(lines));
    return gdb.out + gdb.err;
  }
  RunResult result() {
    interrupt = interrupt || result_.wait_for(std::chrono::minutes(1)) != std::future_status::ready;
    return result_.get();
  }

  std::atomic<bool> interrupt = false;
  std::atomic<bool> has_printed = false;

 private:
  std::filesystem::path elf_;
  GdbServer server_{0};
  std::future<RunResult> result_;
};

inline void expect_in_order(const std::string& transcript, const Command& phrases) {
  std::size_t at = 0;
  for (const std::string& phrase : phrases) {
    at = transcript.find(phrase, at);
    ASSERT_NE(at, std::string::npos) << "no '" << phrase << "' in its place in:\n" << transcript;
    at += phrase.size();
  }
}

inline RunResult undisturbed(const std::filesystem::path& elf) {
  return Machine(Program::load(elf), load_map("default")).run();
}

}  // namespace srsim::test
