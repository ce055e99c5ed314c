// The GDB/MI commands of VS Code's Cortex-Debug 1.13, with the manual's launch.json.

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <memory>
#include <stdexcept>
#include <thread>

#include "isa/board_program.hpp"
#include "isa/gdb/debugged.hpp"
#include "srsim/base/descriptor.hpp"

namespace srsim::test {
namespace {

class CortexDebug : public testing::Test {
 protected:
  CortexDebug() { connect(); }

  void connect() {
    gdb_ = std::make_unique<Process>(
        Command{"gdb-multiarch", "-q", "-nx", "--interpreter=mi2"},
        ProcessOptions{.wrapper = {"sh", "-c", "exec \"$@\" < \"$0\"", pipe_}});
    read_ = 0;
    for (const char* command : {"gdb-version", "gdb-set mi-async on", "enable-pretty-printing"}) {
      ask(command);
    }
    ask("file-exec-and-symbols " + elf.string());
    ask("target-select extended-remote " + guest.address());
  }
  void leave() {
    for (const char* command : {"break-delete", "target-disconnect", "gdb-exit"}) {
      ask(command);
    }
  }

  /// Returns the answer, which must not be an error.
  std::string ask(const std::string& command) {
    const std::string token = std::to_string(++token_);
    const std::string line = token + "-" + command + "\n";
    EXPECT_EQ(write(keyboard_.get(), line.data(), line.size()), static_cast<ssize_t>(line.size()));
    std::string answer = read_through("\n" + token + "^");
    EXPECT_EQ(answer.find("^error"), std::string::npos) << command << ": " << answer;
    return answer;
  }
  std::string type(const std::string& command) {
    return ask("interpreter-exec console \"" + command + "\"");
  }
  std::string run(const std::string& command) {
    ask(command);
    return read_through("\n*stopped");
  }

  /// What it does on each stop.
  std::string look_around() {
    std::string seen;
    for (const char* command :
         {"thread-list-ids", "thread-info 1", "stack-list-frames --thread 1 0 20",
          "stack-list-variables --thread 1 --frame 0 --simple-values", "data-list-register-names",
          "data-list-register-values N"}) {
      seen += ask(command);
    }
    return seen;
  }
  void reset() {
    type("monitor reset halt");
    type("maintenance flush register-cache");
  }
  void run_to_main() {
    ask("break-insert -t --function main");
    EXPECT_THAT(run("exec-continue --all"), testing::HasSubstr("func=\"main\""));
  }
  void launch() {
    type("monitor reset halt");
    ask("target-download");
    reset();
    run_to_main();
  }

  const std::filesystem::path elf = compile_on_board(R"(
      volatile int base = 40, rounds, forever;
      int work(int x) { return x + 1; }
      int main(void) {
        do {
          base = work(base);
        } while (++rounds < 2 || forever);
        return base;
      })");
  Debugged guest{elf};

 private:
  static int open_pipe(const std::filesystem::path& path) {
    mkfifo(path.c_str(), 0600);
    return open(path.c_str(), O_RDWR | O_CLOEXEC);
  }

  /// What GDB has written since the last call, through the line that holds `mark`.
  std::string read_through(const std::string& mark) {
    for (int tries = 0; tries < 12'000; ++tries) {
      const std::string all = gdb_->out();
      const std::size_t at = all.find(mark, read_);
      if (const std::size_t end = at == std::string::npos ? at : all.find('\n', at + 1);
          end != std::string::npos) {
        const std::size_t start = std::exchange(read_, end);
        return all.substr(start, end - start);
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    throw std::runtime_error("GDB does not write" + mark + " in:\n" + gdb_->out());
  }

  const std::filesystem::path pipe_ = scratch_dir() / "keyboard";
  Descriptor keyboard_{open_pipe(pipe_)};
  std::unique_ptr<Process> gdb_;
  int token_ = 0;
  std::size_t read_ = 0;
};

TEST_F(CortexDebug, LaunchesStepsAndResetsWithTheCountsOfAnUndisturbedRun) {
  launch();
  const std::string first_cycles = type("monitor cycles");
  ask("break-insert app.c:3");
  EXPECT_THAT(run("exec-continue --thread 1"), testing::HasSubstr("value=\"40\""));
  expect_in_order(look_around(), {"thread-id=\"1\"", "func=\"work\"", "func=\"main\"", "\"xpsr\""});
  run("exec-finish --thread 1");
  run("exec-next --thread 1");
  EXPECT_THAT(run("exec-continue --thread 1"), testing::HasSubstr("value=\"41\""));

  reset();
  EXPECT_THAT(look_around(), testing::HasSubstr("func=\"reset\""));
  run_to_main();
  const auto figure = [](const std::string& text) {
    return std::stoi(text.substr(text.find("cycles: ") + 8));
  };
  EXPECT_EQ(figure(type("monitor cycles")), figure(first_cycles));
  EXPECT_THAT(run("exec-continue --thread 1"), testing::HasSubstr("value=\"40\""));

  ask("break-delete");
  ask("target-detach");
  const RunResult result = guest.result();
  EXPECT_EQ(result.code, 42);
  EXPECT_EQ(result.cycles, undisturbed(elf).cycles);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
}

TEST_F(CortexDebug, AttachesPausesResetsAndStops) {
  type("monitor halt");
  EXPECT_THAT(look_around(), testing::HasSubstr("func=\"reset\""));
  run_to_main();
  ask("data-evaluate-expression forever=1");
  ask("exec-continue --thread 1");
  EXPECT_THAT(run("exec-interrupt"), testing::HasSubstr("SIGINT"));
  type("monitor reset halt");  // GDB still has the old registers
  run_to_main();
  EXPECT_THAT(ask("data-evaluate-expression forever+rounds"), testing::HasSubstr("value=\"0\""));
  leave();
  EXPECT_EQ(guest.result().reason, ExitReason::kInterrupted);
}

TEST_F(CortexDebug, RestartsByLeavingAndLaunchingAgain) {
  launch();
  ask("break-insert app.c:3");
  run("exec-continue --thread 1");
  ask("data-evaluate-expression base=7");
  leave();
  connect();
  launch();
  ask("target-detach");
  const RunResult result = guest.result();
  EXPECT_EQ(result.code, 42);
  EXPECT_EQ(result.cycles, undisturbed(elf).cycles);
}

}  // namespace
}  // namespace srsim::test
