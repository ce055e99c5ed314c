#include <csignal>

#include "cli/cli_support.hpp"
#include "srsim/cli/commands.hpp"
#include "support/firmware.hpp"

namespace srsim::cli {
namespace {

using RunCommand = InFolder;

TEST_F(RunCommand, EveryCommandHasHelpThatFitsATerminal) {
  for (const char* command : {"run", "compare", "sweep", "report"}) {
    EXPECT_THAT(output_of({"--help"}), HasSubstr(std::string("\n  ") + command + " "));
    const std::string help = output_of({command, "--help"});
    EXPECT_THAT(help, HasSubstr("Examples:"));
    for (const std::string& line : lines_of(help)) {
      EXPECT_LE(line.size(), 100U) << line;
    }
  }
}

TEST_F(RunCommand, HelpHasAllThatACommandDeclares) {
  for (const auto& command : make_commands()) {
    const Usage usage = command->usage();
    const std::string help = output_of({usage.name, "--help"});
    EXPECT_THAT(help, AllOf(HasSubstr(usage.summary), HasSubstr(usage.footer)));
    EXPECT_EQ(help.find("[-- ARGUMENT...]") != std::string::npos, usage.guest_arguments != nullptr);
    const std::string unwrapped = squeezed(join(lines_of(help), " "));
    for (const Option& option : usage.options) {
      EXPECT_THAT(unwrapped, AllOf(HasSubstr(option.names + " " + option.value_name),
                                   HasSubstr(option.help), HasSubstr(option.heading + ":")));
    }
  }
}

TEST_F(RunCommand, BadUsageIsRefusedWithItsCause) {
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"rnu"}, "did you mean 'run'"},
      {{"run"}, "IMAGE is required"},
      {{"run", "absent.elf"}, "absent.elf"},
      {{"run", probe(), "--regoin", "leaf"}, "did you mean '--region'"},
      {{"run", probe(), "loops=3"}, "go after '--'"},
      {{"run", probe(), "--json"}, "--json: it needs a value"},
      {{"run", probe(), "--json", "--quiet"}, "looks like an option"},
      {{"run", probe(), "--quiet=no"}, "quiet: it takes no value"},
      {{"run", probe(), "--seed", "1", "--seed", "2"}, "--seed: it is given more than once"},
      {{"run", probe(), "--seed", "x"}, "--seed"},
      {{"run", probe(), "--region", "laef"}, "leaf"},
      {{"run", probe(), "--annotate", "laef"}, "leaf"},
      {{"run", probe(), "--engine", "warp"}, "auto, fast, plain"},
      {{"run", probe(), "--root", "absent"}, "not a folder"},
      {{"run", probe(), "--trace", "t.xyz"}, ".jsonl"},
      {{"run", probe(), "--trace", "t.txt", "--trace-device", "ronder"}, "'rounder'"},
      {{"run", probe(), "--trace", "t.txt", "--trace-cycles", "9:1"}, "ends before it starts"},
      {{"run", probe(), "--trace-device", "rounder"}, "not its file"},
      {{"run", probe(), "--json", "absent/r.json"}, "absent/r.json: cannot write"},
      {{"run", probe(), "--json", "."}, "cannot write"},
      {{"run", probe(), "--json", "r", "--profile", "./r"}, "cannot share one file"},
      {{"run", probe(), "--json", "-", "--trace", "-"}, "cannot share standard output"},
  };
  for (const auto& [arguments, cause] : cases) {
    EXPECT_THAT(refusal_of(arguments), HasSubstr(cause));
  }
  EXPECT_THAT(files(), testing::IsEmpty());
}

TEST_F(RunCommand, TheGuestHasStandardOutputAndTheStatus) {
  const Finished run = srsim({"run", probe(), "--", "loops=1", "status=7"});
  EXPECT_EQ(run.status, 7);
  EXPECT_EQ(run.out, "x=0\nadder_bits=32\nrandom=2580135033\n");  // the generator's first word
  EXPECT_THAT(run.err, AllOf(HasSubstr("cycles"), HasSubstr("at 25 MHz"), HasSubstr("work")));
  EXPECT_EQ(srsim({"run", probe(), "--quiet"}).err, "");
}

TEST_F(RunCommand, TheGuestReadsStandardInput) {
  EXPECT_THAT(test::run_srsim({"run", probe(), "--", "extra=echo"}, {.input = "a\nb"}).out,
              testing::EndsWith("\na\nb"));
}

TEST_F(RunCommand, TheSummaryGivesTheDeepestStackAndTheTimeAtTheMapsClock) {
  const std::string elf = test::assemble("sub sp, #400\n push {r0, r1}\n add sp, #408");
  const Finished run = srsim({"run", elf, "--set", "cpu.clock=1Hz", "--json", "r.json"});
  const std::string cycles = std::to_string(read_json("r.json")["cycles"].count());
  EXPECT_THAT(squeezed(run.err), AllOf(HasSubstr("deepest stack 408 bytes"),
                                       HasSubstr("time " + cycles + " s at 1 Hz")));
}

TEST_F(RunCommand, JsonOnStandardOutputIsAllThatIsThere) {
  const Finished run =
      srsim({"run", probe(), "--json", "-", "--seed", "5", "--region", "leaf", "--set",
             "rounder.adder_bits=8", "--annotate", "leaf", "--", "extra=markup"});
  const ParsedJson result = ParsedJson(run.out, "standard output");
  EXPECT_THAT(run.err, HasSubstr("x=5\n"));
  EXPECT_EQ(result["schema"].count(), 1U);
  EXPECT_EQ(result["exit"]["reason"].text(), "exit");
  EXPECT_EQ(result["metrics"]["adder_bits"].real(), 8);
  EXPECT_EQ(result["regions"]["leaf"]["calls"].count(), 10U);
  EXPECT_EQ(result["devices"]["rounder"]["reads"].count(), 11U);
  EXPECT_EQ(result["seed"].count(), 5U);
  EXPECT_THAT(result["arguments"].texts(), ElementsAre("extra=markup"));
  EXPECT_EQ(result["elf_sha256"].text(),
            test::run_process({"sha256sum", probe()}).out.substr(0, 64));
  EXPECT_THAT(json_line(result["map"].tree()), HasSubstr(R"("adder_bits":"8")"));
}

TEST_F(RunCommand, TheSameInputsGiveTheSameBytes) {
  const Words command = {"run", probe(), "--seed", "3", "--json", "-"};
  EXPECT_EQ(output_of(command), output_of(command));
}

TEST_F(RunCommand, AnExportedMapGivesTheResultOfItsOriginal) {
  output_of({"map", "default", "--yaml", "copy.yaml"});
  Words result = lines_of(output_of({"run", probe(), "--map", "copy.yaml", "--json", "-"}));
  std::ranges::replace(result, R"(    "name": "copy.yaml",)", R"(    "name": "default",)");
  EXPECT_EQ(result, lines_of(output_of({"run", probe(), "--json", "-"})));
}

TEST_F(RunCommand, TheSimulatorsOwnOptionsAreRecordedAndChangeNoCount) {
  const auto result = [&](const Words& options) {
    return ParsedJson(output_of(Words{"run", probe(), "--json", "-"} + options), "result");
  };
  const std::uint64_t cycles = result({})["cycles"].count();
  EXPECT_EQ(result({"--engine", "plain"})["engine"].text(), "plain");
  EXPECT_EQ(result({"--timing", "precise"})["timing"].text(), "precise");
  for (const Words& options : std::vector<Words>{{"--engine", "plain"},
                                                 {"--timing", "precise"},
                                                 {"--no-store-fix"},
                                                 {"--trace", "t.txt"},
                                                 {"--profile", "p"}}) {
    EXPECT_EQ(result(options)["cycles"].count(), cycles) << options[0];
  }
}

TEST_F(RunCommand, AFaultIsReportedWithItsPlaceAndStillWritesEveryFile) {
  const Finished run = srsim({"run", probe(), "-q", "--json", "r.json", "--trace", "t.csv",
                              "--profile", "p", "--", "fault_at=0"});
  EXPECT_EQ(run.status, 126);
  EXPECT_THAT(run.err,
              AllOf(HasSubstr("0x60000000"), HasSubstr("in wild_store at"), HasSubstr("probe.c:"),
                    HasSubstr("xpsr"), HasSubstr("in main"), HasSubstr("base: 0x60000000")));
  EXPECT_EQ(read_json("r.json")["fault"]["address"].count(), 0x60000000U);
  EXPECT_THAT(read("t.csv"), HasSubstr("rounder,INFO,read"));
  EXPECT_THAT(read("p"), HasSubstr("wild_store"));
}

TEST_F(RunCommand, ALimitEndsTheRunWith124) {
  EXPECT_EQ(
      srsim({"run", probe(), "--max-instructions", "1k", "--json", "r.json", "--", "loops=9999"})
          .status,
      124);
  EXPECT_EQ(read_json("r.json")["exit"]["reason"].text(), "limit");
}

TEST_F(RunCommand, AnInterruptedRunWritesItsResultAndItsWholeTrace) {
  for (const int number : {SIGINT, SIGTERM}) {
    test::Process process = start({"run", probe(), "--json", "r.json", "--trace", "t.jsonl",
                                   "--trace-device", "rounder", "--", "loops=4000000000"});
    wait_until([&] { return process.out().find("adder_bits") != std::string::npos; });
    process.signal(number);
    const Finished run = process.wait();
    EXPECT_EQ(run.status, 130);
    EXPECT_THAT(run.err, HasSubstr("interrupted"));
    EXPECT_EQ(read_json("r.json")["exit"]["reason"].text(), "interrupted");
    EXPECT_EQ(lines_of(read("t.jsonl")).size(),
              read_json("r.json")["devices"]["rounder"]["reads"].count());
  }
}

TEST_F(RunCommand, AResultIsWrittenAfterGdbDetaches) {
  test::Process process = start({"run", probe(), "--gdb", "0", "--json", "debugged.json"});
  wait_until([&] { return process.err().ends_with('\n'); });
  const std::string address = split(lines_of(process.err()).front(), ' ').back();
  ASSERT_THAT(address, testing::StartsWith("127.0.0.1:"));
  const Finished gdb =
      test::run_process({"gdb-multiarch", "-nx", "-batch", "-ex", "target remote " + address, "-ex",
                         "break branch", "-ex", "continue", "-ex", "detach", probe()});
  EXPECT_THAT(gdb.out, HasSubstr("Breakpoint 1, branch"));
  EXPECT_EQ(process.wait().status, 0);
  EXPECT_EQ(read("debugged.json"), output_of({"run", probe(), "--json", "-"}));
}

TEST_F(RunCommand, AClosedPipeEndsTheRunAndIsNamed) {
  const Finished run =
      shell(R"("$0" run "$1" --json r.json -- extra=chatter | head -1; exit ${PIPESTATUS[0]})");
  EXPECT_EQ(run.status, 125);
  EXPECT_THAT(run.err, HasSubstr("the pipe was closed"));
  EXPECT_EQ(read_json("r.json")["exit"]["reason"].text(), "interrupted");
}

TEST_F(RunCommand, AFullDiskEndsTheRunAndCostsNoOtherFile) {
  for (const char* loops : {"loops=1", "loops=4000000000"}) {
    const Finished run =
        srsim({"run", probe(), "--trace", "/dev/full", "--json", "r.json", "--", loops});
    EXPECT_EQ(run.status, 125);
    EXPECT_THAT(run.err, HasSubstr("/dev/full: cannot write: the disk is full"));
    EXPECT_THAT(read_json("r.json")["arguments"].texts(), ElementsAre(loops));
  }
}

TEST_F(RunCommand, AFileThatCannotBeFinishedLeavesTheOlderOneAsItWas) {
  write("t.csv", "older");
  EXPECT_EQ(shell(R"(ulimit -f 64; "$0" run "$1" --trace t.csv -- loops=100000)").status, 125);
  EXPECT_EQ(read("t.csv"), "older");
  EXPECT_THAT(files(), ElementsAre("t.csv"));
}

TEST_F(RunCommand, NoOutputOverwritesAnInputUnderAnyName) {
  std::filesystem::copy(probe(), folder_ / "app.elf");
  std::filesystem::create_symlink("app.elf", folder_ / "soft");
  std::filesystem::create_hard_link(folder_ / "app.elf", folder_ / "hard");
  write("base.yaml", "extends: default\n");
  write("top.yaml", "extends: base.yaml\n");
  for (const char* path : {"app.elf", "./app.elf", "soft", "hard", "top.yaml", "base.yaml"}) {
    EXPECT_THAT(refusal_of({"run", "app.elf", "--map", "top.yaml", "--json", path}),
                HasSubstr("would overwrite the input"));
  }
  EXPECT_EQ(read("app.elf"), test::read_file(probe()));
}

TEST_F(RunCommand, APluginLoadsOnlyWhenItIsAllowed) {
  write("m.yaml",
        "extends: default\ndevices:\n  - {name: dma, type: mover, base: 0x50000000, irq: 5, "
        "library: " +
            (test::binary_dir() / "tests/plugins/version_1.so").string() + "}\n");
  for (const char* command : {"run", "compare", "sweep"}) {
    EXPECT_THAT(refusal_of({command, probe(), "--map", "m.yaml"}), HasSubstr("--allow-plugins"));
    output_of({command, probe(), "--map", "m.yaml", "--allow-plugins"});
  }
}

TEST_F(RunCommand, AFileThatTheGuestOpensIsNotOverwritten) {
  write("go", "data\n");
  std::filesystem::create_symlink("go", folder_ / "link.txt");
  for (const Words& command : {Words{"run", "--trace", "link.txt"}, Words{"run", "--json", "go"},
                               Words{"compare", "--json", "go"}, Words{"sweep", "--csv", "go"}}) {
    const Finished run = srsim(command + Words{probe(), "--seed", "1", "--", "wait_at=1"});
    EXPECT_EQ(run.status, 125);
    EXPECT_THAT(run.err, HasSubstr("a file that the guest opened"));
    EXPECT_EQ(read("go"), "data\n");
  }
}

TEST_F(RunCommand, StandardInputIsNotOverwritten) {
  write("in.txt", "data\n");
  const Finished run = shell(R"("$0" run "$1" --trace in.txt < in.txt)");
  EXPECT_EQ(run.status, 125);
  EXPECT_THAT(run.err, HasSubstr("would overwrite standard input"));
  EXPECT_EQ(read("in.txt"), "data\n");
}

}  // namespace
}  // namespace srsim::cli
