// What users see of their own devices. tests/plugin/plugins/faulty.c and docs/plugin-example/ are
// the plugins.

#include <fmt/core.h>

#include <csignal>

#include "cli/cli_support.hpp"
#include "cli/waves.hpp"
#include "srsim/cli/json/tree.hpp"
#include "support/firmware.hpp"

namespace srsim::cli {
namespace {

std::string test_plugin(const std::string& name) {
  return test::binary_dir() / "tests/plugins" / (name + ".so");
}

/// Which of the host's instructions overflows a stack depends on where the system has put it.
std::string repeatable(std::string text) {
  for (std::size_t end; (end = text.find("] with SIGSEGV, a stack overflow")) != text.npos;) {
    const std::size_t offset = text.rfind('+', end);
    text.erase(offset, end + 1 - offset);
  }
  return text;
}

class FaultyPlugin : public InFolder {
 protected:
  FaultyPlugin() {
    write("map.yaml",
          "extends: default\ndevices:\n  - {name: dev, type: faulty, base: 0x40100000, library: " +
              test_plugin("faulty") + "}\n");
  }

  /// Writes 1 to 1,000 at `poke`, reads once, and waits for the last write's event.
  static const std::string& program() {
    static const std::string kElf = test::assemble(R"(
        ldr   r2, =0x40100000
        movs  r1, #0
        function poke
    1:  adds  r1, #1
        str   r1, [r2]
        cmp   r1, #1000
        bne   1b
        ldr   r0, [r2]
    2:  subs  r1, #1
        bne   2b
        b     exit
        .ltorg)");
    return kElf;
  }

  static Words command(const std::string& name, const Words& settings = {}) {
    Words words = {name, program(), "--map", "map.yaml", "--allow-plugins"};
    for (const std::string& setting : settings) {
      words = words + Words{"--set", "dev." + setting};
    }
    return words;
  }

  std::string output_of_failure(const Words& arguments) const {
    const Finished run = srsim(arguments);
    EXPECT_EQ(run.status, 126) << run.err;
    return run.out;
  }

  /// It has no line that is cut short.
  Words rows_of_device() const {
    EXPECT_TRUE(read("t.csv").ends_with('\n'));
    Words rows = lines_of(read("t.csv"));
    std::erase_if(rows, [](const std::string& row) { return row.find(",dev,") == row.npos; });
    return rows;
  }
};

TEST_F(FaultyPlugin, HasItsCountersInTheSummaryTheJsonAndThePage) {
  const Finished run = srsim(command("run") + Words{"--json", "r.json"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(squeezed(run.err),
              AllOf(HasSubstr("dev used in line pc writes starts halves"),
                    HasSubstr("no instruction 0 1 0"), HasSubstr("all 2 sites 1,000 1 250,250")));
  const Json counters = read_json("r.json")["counters"].tree();
  ASSERT_EQ(counters.size(), 2U);
  EXPECT_EQ(counters[0]["function"], "poke");
  EXPECT_EQ(counters[0]["counts"].dump(), R"({"writes":1000,"starts":0})");
  EXPECT_EQ(counters[0]["sums"]["halves"], 1000 * 1001 / 4);
  EXPECT_TRUE(counters[1]["pc"].is_null());
  output_of({"report", "r.json", "--html", "r.html"});
  EXPECT_THAT(read("r.html"), AllOf(HasSubstr(">halves<"), HasSubstr(">250,250<")));
}

TEST_F(FaultyPlugin, HasItsFieldsInEachTraceAsText) {
  const auto trace = [&](const char* format) {
    return lines_of(output_of(
        command("run") + Words{"--trace", "-", "--trace-format", format, "--trace-device", "dev"}));
  };
  const Words csv = trace("csv");
  EXPECT_THAT(csv[0],
              testing::EndsWith(",argument,residual,random,direction,saturated,inverse,note"));
  EXPECT_THAT(csv[5], testing::EndsWith(R"(,4,5,-5,,,,,0.25,"'=a,""b""")"));
  EXPECT_THAT(trace("jsonl")[0],
              testing::EndsWith(R"("value":1,"argument":-1,"inverse":"inf","note":"=a,\"b\""})"));
  EXPECT_THAT(trace("txt")[5], HasSubstr("argument=-5 inverse=0.25 note="));
}

TEST_F(FaultyPlugin, IsNamedWithItsSettingAndThePcHoweverItCrashes) {
  for (const auto& [how, words] : {std::pair{"store", "SIGSEGV, a bad access to 0x0"},
                                   {"jump", "SIGSEGV"},
                                   {"abort", "SIGABRT"},
                                   {"recurse", "a stack overflow"},
                                   {"exit", "called exit()"}}) {
    const Words crash = command("run", {"in=write", "after=700", std::string("how=") + how});
    const Finished run = srsim(crash + Words{"--trace", "t.csv", "--json", "r.json"});
    // With no trace, generated code calls the plugin.
    EXPECT_EQ(repeatable(output_of_failure(crash + Words{"--json", "-"})),
              repeatable(read("r.json")));
    EXPECT_EQ(run.status, 126) << run.err;
    EXPECT_THAT(read_json("r.json")["exit"]["message"].text(),
                AllOf(HasSubstr("dev: the plugin " + test_plugin("faulty")),
                      HasSubstr(fmt::format("(after=700, how={}, in=write)", how)),
                      HasSubstr("in `write`"), HasSubstr(words), testing::EndsWith(" in poke")));
    EXPECT_EQ(rows_of_device().size(), 700U);
  }
}

TEST_F(FaultyPlugin, IsNamedAndItsTraceKeptEvenIfTheRunCannotBeEnded) {
  for (const std::string how : {"overrun", "thread"}) {
    const Finished run =
        srsim(command("run", {"in=write", "after=700", "how=" + how}) + Words{"--trace", "t.csv"});
    EXPECT_EQ(run.status, 126) << run.err;
    EXPECT_THAT(run.err, AllOf(HasSubstr("faulty.so"), HasSubstr("dev.how=" + how)));
    EXPECT_EQ(rows_of_device().size(), 700U);
    std::filesystem::remove(folder_ / "t.csv");
  }
}

TEST_F(FaultyPlugin, CrashesAtTheSameInstructionAndCycleOnBothEngines) {
  std::vector<Json> results;
  for (const char* engine : {"fast", "plain"}) {
    srsim(command("run", {"in=write", "after=700"}) +
          Words{"--engine", engine, "--json", "r.json"});
    results.push_back(read_json("r.json").tree());
    results.back().erase("engine");
  }
  EXPECT_EQ(results[0]["fault"]["registers"]["r1"], 701);
  EXPECT_EQ(results[0], results[1]);
}

TEST_F(FaultyPlugin, IsCaughtInEveryCallback) {
  for (const std::string in :
       {"create", "read", "on_event", "explain", "describe", "bind", "destroy"}) {
    const Finished run =
        srsim(command("run", {"in=" + in}) + (in == "bind" ? Words{} : Words{"--trace", "t.txt"}));
    EXPECT_EQ(run.status, in == "create" ? 125 : 126) << run.err;
    EXPECT_THAT(run.err, AllOf(HasSubstr("faulty.so"), HasSubstr("crashed in `" + in + "`")));
  }
}

TEST_F(FaultyPlugin, FailsOnlyItsOwnRunsOfASweep) {
  for (const std::string jobs : {"1", "3"}) {
    const Finished run = srsim(command("sweep", {"how=abort"}) +
                               Words{"--vary", "dev.in=create,write,none,destroy", "--seeds", "2",
                                     "--jobs", jobs, "--json", jobs + ".json"});
    EXPECT_EQ(run.status, 125) << run.err;
    EXPECT_THAT(run.out, HasSubstr("faulty.so"));
  }
  EXPECT_EQ(read("1.json"), read("3.json"));
  const Json runs = read_json("1.json")["runs"].tree();
  ASSERT_EQ(runs.size(), 8U);
  EXPECT_THAT(runs[0]["error"].dump(), HasSubstr("crashed in `create`"));
  EXPECT_THAT(runs[2]["exit"].dump(), HasSubstr("crashed in `write`"));
  EXPECT_EQ(runs[4]["exit"]["code"], 0);
  EXPECT_EQ(runs[5]["counters"][0]["counts"]["writes"], 1000);
  EXPECT_THAT(runs[6]["exit"].dump(), HasSubstr("crashed in `destroy`"));
}

TEST_F(FaultyPlugin, DoesNotEndASweepEvenFromAThreadOfItsOwn) {
  // In a build with ASan, its handler would turn the signal into an exit status.
  test::run_srsim(
      command("sweep", {"how=thread"}) + Words{"--vary", "dev.in=write,none", "--json", "s.json"},
      {.directory = folder_, .wrapper = {"env", "ASAN_OPTIONS=handle_segv=0"}});
  const Json runs = read_json("s.json")["runs"].tree();
  EXPECT_THAT(runs[0]["error"].dump(), AllOf(HasSubstr("signal 11"), HasSubstr("faulty.so")));
  EXPECT_EQ(runs[1]["exit"]["code"], 0);
}

TEST_F(FaultyPlugin, ThatHangsIsLeftAtTheSecondCtrlC) {
  test::Process process =
      start(command("run", {"in=on_event", "how=hang"}) + Words{"--trace", "t.csv"});
  for (const char* sign : {"hanging", "Ctrl-C again"}) {
    wait_until([&] { return process.err().find(sign) != std::string::npos; });
    process.signal(SIGINT);
  }
  const Finished run = process.wait();
  EXPECT_EQ(run.status, 130);
  EXPECT_THAT(run.err, AllOf(HasSubstr("hung in `on_event` [faulty.so+"), HasSubstr(" in poke")));
  EXPECT_EQ(rows_of_device().size(), 1001U);
}

TEST_F(FaultyPlugin, ThatHangsIsLeftAfterOneSigterm) {
  test::Process process = start(command("run", {"in=write", "after=700", "how=hang"}));
  wait_until([&] { return process.err().find("hanging") != std::string::npos; });
  process.signal(SIGTERM);
  const Finished run = process.wait();
  EXPECT_EQ(run.status, 130);
  EXPECT_THAT(run.err, HasSubstr("hung in `write`"));
}

TEST_F(FaultyPlugin, ThatHangsDoesNotHoldAnInterruptedSweep) {
  test::Process process =
      start(command("sweep", {"how=hang"}) +
            Words{"--vary", "dev.in=none,read", "-j", "1", "--jsonl", "s.jsonl"});
  wait_until([&] { return process.err().find("hanging") != std::string::npos; });
  process.signal(SIGINT);
  const Finished run = process.wait();
  EXPECT_EQ(run.status, 130);
  EXPECT_THAT(run.err, AllOf(HasSubstr("in=read) hung in `read`"), HasSubstr("1 run stored")));
}

class ExamplePlugin : public InFolder {
 protected:
  ExamplePlugin() {
    write("sum.yaml", test::read_file(test::source_dir() / "docs/plugin-example/sum.yaml"));
    std::filesystem::create_symlink(test_plugin("sum"), folder_ / "libsum.so");
  }

  std::string trace(const std::string& format, const Words& options) const {
    return output_of(Words{"run", test::binary_dir() / "tests/cli/sum.elf", "--map", "sum.yaml",
                           "--allow-plugins", "--trace-device", "sum", "--trace", "-",
                           "--trace-format", format} +
                     options);
  }

  std::vector<Json> rows(const Words& options) const {
    std::vector<Json> all;
    for (const std::string& line : lines_of(trace("jsonl", options))) {
      all.push_back(Json::parse(line));
    }
    return all;
  }

  Words kinds(const Words& options) const {
    Words all;
    for (const Json& row : rows(options)) {
      all.push_back(row["access"]);
    }
    return all;
  }

  const Words both_ = {"--trace-dma", "--trace-interrupts"};
};

TEST_F(ExamplePlugin, ShowsDmaAndInterruptsOnlyOnRequest) {
  EXPECT_THAT(kinds({}), ElementsAre("write", "write", "write", "write"));
  EXPECT_THAT(kinds({"--trace-dma"}),
              ElementsAre("write", "write", "write", "dma-read", "dma-write", "write"));
  EXPECT_THAT(kinds({"--trace-interrupts"}),
              ElementsAre("write", "write", "write", "irq-raise", "handler-enter", "write",
                          "irq-lower", "handler-leave"));
  EXPECT_THAT(trace("vcd", {}), AllOf(Not(HasSubstr("dma")), Not(HasSubstr("interrupts")),
                                      Not(HasSubstr("exception"))));
}

TEST_F(ExamplePlugin, HasEachEventAtItsCycleOnBothEngines) {
  const std::vector<Json> all = rows(both_);
  EXPECT_EQ(rows(both_ + Words{"--engine", "plain"}), all);
  ASSERT_EQ(all.size(), 10U);
  const std::uint64_t due = all[2]["cycle"].get<std::uint64_t>() + 8;
  EXPECT_EQ(all[2]["due"], due);
  const auto transfer = [&](std::size_t i) {
    return Json::array({all[i]["cycle"], all[i]["address"], all[i]["size"], all[i]["value"]});
  };
  EXPECT_EQ(transfer(3), Json::array({due, all[0]["value"], 32, 10}));
  EXPECT_EQ(transfer(4), Json::array({due, all[1]["value"], 4, 360}));
  EXPECT_EQ(all[5]["cycle"], due);
  EXPECT_EQ(all[5]["register"], "done");
  EXPECT_GE(all[6]["cycle"], due + 12);  // the Cortex-M4's interrupt latency
  EXPECT_EQ(all[6]["symbol"], "IRQ5_Handler");
  EXPECT_EQ(all[6]["value"], 16 + 5);
  EXPECT_EQ(all[8]["cycle"], all[7]["cycle"]);
  EXPECT_THAT(squeezed(trace("txt", both_)),
              AllOf(HasSubstr("irq-raise sum.done\n"), HasSubstr("handler-enter cpu.IRQ 5\n")));
}

TEST_F(ExamplePlugin, HasThemInAVcdThatGtkwavesToolsRead) {
  const std::vector<Json> all = rows(both_);
  const auto time = [&](std::size_t i) { return 40 * all.at(i)["cycle"].get<std::uint64_t>(); };
  const auto waves_of = [&](const Words& options) {
    write("t.vcd", trace("vcd", both_ + options));
    return read_waves(shell("vcd2fst t.vcd t.fst >&2 && fst2vcd t.fst").out);
  };
  using Changes = Waves::mapped_type;
  const Waves waves = waves_of({});
  // The line rises after the two transfers of its cycle, which stand a tick apart.
  EXPECT_EQ(waves.at("srsim.sum.interrupts.done"),
            (Changes{{0, 0}, {time(5) + 1, 1}, {time(8), 0}}));
  EXPECT_EQ(waves.at("srsim.exception"), (Changes{{0, 0}, {time(6), 21}, {time(9), 0}}));
  EXPECT_EQ(waves.at("srsim.sum.dma.size"), (Changes{{time(3), 32}, {time(4) + 1, 4}}));
  EXPECT_EQ(value_at(waves, "srsim.sum.dma.read", time(3)), 1U);
  EXPECT_EQ(value_at(waves, "srsim.sum.dma.write", time(4) + 1), 1U);

  const Waves late = waves_of({"--trace-cycles", all[6]["cycle"].dump() + ":"});
  EXPECT_EQ(value_at(late, "srsim.sum.interrupts.done", time(6)), 1U);
}

}  // namespace
}  // namespace srsim::cli
