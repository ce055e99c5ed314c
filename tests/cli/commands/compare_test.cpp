#include "cli/cli_support.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

class Compare : public InFolder {
 protected:
  /// A result with no more than the keys that every one has.
  void store(const std::string& name, int cycles, int region_cycles = 100,
             const std::string& reason = "exit") const {
    write(name, R"({"schema": 1, "exit": {"reason": ")" + reason + R"(", "code": )" +
                    (reason == "exit" ? "0" : "124") + R"(}, "instructions": 500, "cycles": )" +
                    std::to_string(cycles) +
                    R"(, "regions": {"f": {"calls": 2, "instructions": 50, "cycles": )" +
                    std::to_string(region_cycles) +
                    R"(}}, "devices": {}, "metrics": {"sum": 1.5}, "warnings": []})");
  }

  Finished check(const std::string& limit) const {
    return srsim({"compare", "new.json", "--baseline", "old.json", "--max-regression", limit});
  }
};

TEST_F(Compare, SpeedUpIsTheFirstRunsCyclesOverEachOthers) {
  store("a.json", 3000, 100);
  store("b.json", 1200, 400);
  EXPECT_THAT(
      squeezed(output_of({"compare", "a.json", "b.json", "--csv", "c.csv"})),
      AllOf(HasSubstr("b.json 500 1,200 - 2.50x"), HasSubstr("f b.json 2 50 400 200 0.25x")));
  EXPECT_THAT(lines_of(read("c.csv")),
              ElementsAre("program,exit,code,region,calls,instructions,cycles,speedup,metric:sum",
                          "a.json,exit,0,,1,500,3000,1,1.5", "b.json,exit,0,,1,500,1200,2.5,1.5",
                          "a.json,exit,0,f,2,50,100,1,", "b.json,exit,0,f,2,50,400,0.25,"));
}

TEST_F(Compare, EachSettingHasTheCountsThatRunGives) {
  const ParsedJson json =
      ParsedJson(output_of({"compare", probe(), "--vary-arg", "loops=10,300", "--vary",
                            "rounder.adder_bits=8", "--json", "-", "--", "loops=7", "scale=2"}),
                 "comparison");
  const ParsedJson second = json["runs"].elements().at(1);
  output_of({"run", probe(), "--set", "rounder.adder_bits=8", "--json", "r.json", "--", "loops=300",
             "scale=2"});
  EXPECT_EQ(second["label"].text(), "probe.elf loops=300 rounder.adder_bits=8");
  for (const char* key : {"cycles", "instructions", "metrics", "regions", "arguments"}) {
    EXPECT_EQ(json_line(second[key].tree()), json_line(read_json("r.json")[key].tree()));
  }
}

TEST_F(Compare, ACacheCanBeVariedAndItsMissesAreShownAndStored) {
  const std::string printed =
      output_of({"compare", probe(), "--set", "code.wait_states=4", "--vary",
                 "code.cache_size=0,4K", "--json", "c.json", "--", "loops=300"});
  const std::vector<ParsedJson> runs = read_json("c.json")["runs"].elements();
  const auto fetches = [&](std::size_t run, const char* key) {
    return runs.at(run)["memories"]["code"]["fetches"][key].count();
  };
  EXPECT_EQ(fetches(0, "hits"), 0U);
  EXPECT_LT(fetches(1, "misses"), fetches(0, "misses"));
  const std::string row = "code.cache_size=4K code fetches " + format_count(fetches(1, "hits"));
  EXPECT_THAT(squeezed(printed), HasSubstr(row));
  EXPECT_THAT(squeezed(output_of({"compare", "c.json"})), HasSubstr(row));
}

TEST_F(Compare, OneProgramsRegionsAreComparedWithTheFirstNamed) {
  const ParsedJson json = ParsedJson(
      output_of({"compare", probe(), "--region", "leaf", "--region", "branch", "--json", "-"}),
      "comparison");
  const std::vector<ParsedJson> rows = json["regions"].elements();
  ASSERT_EQ(rows.size(), 3U);
  EXPECT_EQ(rows[0]["region"].text(), "leaf");
  EXPECT_EQ(rows[1]["speedup"].real(), rows[0]["cycles"].real() / rows[1]["cycles"].real());
}

TEST_F(Compare, AMarkedRegionCanBeTheReference) {
  EXPECT_THAT(output_of({"compare", probe(), "--region", "work", "--region", "leaf"}),
              HasSubstr("over 'work'"));
  EXPECT_THAT(refusal_of({"compare", probe(), "--region", "laef"}), HasSubstr("leaf"));
}

TEST_F(Compare, ProgramsOfOneNameAreToldApartByTheirFolders) {
  ASSERT_EQ(shell(R"(mkdir a b && cp "$1" a/app.elf && cp "$1" b/app.elf)").status, 0);
  EXPECT_THAT(output_of({"compare", "a/app.elf", "b/app.elf"}),
              AllOf(HasSubstr("\na/app.elf"), HasSubstr("\nb/app.elf")));
}

TEST_F(Compare, ARunThatStopsEarlyIsNotCalledFast) {
  const Finished run =
      srsim({"compare", probe(), "--vary-arg", "fault_at=9,0", "--json", "c.json"});
  EXPECT_EQ(run.status, 126);
  EXPECT_THAT(run.out, HasSubstr("fault_at=0 (failed)"));
  EXPECT_THAT(run.err, HasSubstr("wild_store"));
  EXPECT_FALSE(read_json("c.json")["runs"].elements().at(1).find("speedup"));
  EXPECT_EQ(srsim({"compare", probe(), "--", "status=3"}).status, 3);
}

TEST_F(Compare, GrowthBeyondTheLimitFails) {
  store("old.json", 1000);
  for (const auto& [cycles, status] : {std::pair{900, 0}, {1010, 0}, {1011, 1}}) {
    store("new.json", cycles);
    EXPECT_EQ(check("1%").status, status) << cycles;
  }
  EXPECT_THAT(squeezed(check("1%").out), HasSubstr("1,000 1,011 +1.1% REGRESSION"));
  EXPECT_EQ(check("1.1 %").status, 0);
  EXPECT_THAT(output_of({"compare", "new.json", "--baseline", "old.json"}), HasSubstr("+1.1%"));
}

TEST_F(Compare, ARegionThatGrewFailsThoughTheWholeDidNot) {
  store("old.json", 1000, 100);
  store("new.json", 1000, 102);
  EXPECT_EQ(check("1%").status, 1);
  EXPECT_THAT(check("1%").out, HasSubstr("region f +2%"));
}

TEST_F(Compare, ARunThatDidNotFinishNeverPassesNorServesAsABaseline) {
  store("old.json", 1000);
  store("new.json", 10, 1, "limit");
  EXPECT_EQ(check("1%").status, 124);
  EXPECT_THAT(check("1%").out, HasSubstr("FAILED"));
  EXPECT_THAT(refusal_of({"compare", "old.json", "--baseline", "new.json"}),
              HasSubstr("did not finish"));
}

TEST_F(Compare, AGuestThatGivesUpEarlyDoesNotPassForFaster) {
  const auto check_with = [&](const char* argument) {
    return srsim({"compare", probe(), "--baseline", "old.json", "--max-regression", "1%", "--json",
                  "c.json", "--", argument});
  };
  output_of({"run", probe(), "--json", "old.json", "--", "loops=9000"});
  const Finished misspelt = check_with("lops=9000");
  EXPECT_EQ(misspelt.status, 2);
  EXPECT_THAT(misspelt.out, AllOf(HasSubstr("its exit status was 0, and is 2"), HasSubstr("FAILED"),
                                  Not(HasSubstr("Passed"))));
  EXPECT_THAT(read("c.json"), HasSubstr(R"("passed": false)"));
  // Some programs always end with a status of their own.
  srsim({"run", probe(), "--json", "old.json", "--", "status=3"});
  EXPECT_THAT(check_with("status=3").out, HasSubstr("Passed"));
}

TEST_F(Compare, ARunThatCannotStartIsNamed) {
  write("m.yaml",
        "extends: default\ndevices: [{name: dev, type: faulty, base: 0x40100000, library: " +
            (test::binary_dir() / "tests/plugins/faulty.so").string() + "}]");
  EXPECT_THAT(refusal_of({"compare", probe(), "--map", "m.yaml", "--allow-plugins", "--vary",
                          "dev.in=none,create"}),
              HasSubstr("error: probe.elf dev.in=create: "));
}

TEST_F(Compare, AProgramIsCheckedAgainstItsOwnEarlierRun) {
  output_of({"run", probe(), "--json", "old.json", "--", "loops=100"});
  const Words command = {"compare",          probe(), "--baseline", "old.json",
                         "--max-regression", "0",     "--"};
  EXPECT_THAT(output_of(command + Words{"loops=100"}),
              AllOf(HasSubstr("Passed"), Not(HasSubstr("set up"))));
  const Finished slower = srsim(command + Words{"loops=101"});
  EXPECT_EQ(slower.status, 1);
  EXPECT_THAT(slower.out, HasSubstr("the argument list was loops=100, and is loops=101"));
}

TEST_F(Compare, SeveralRunsFindTheirBaselinesByName) {
  output_of({"compare", probe(), "--vary-arg", "loops=10,500", "--json", "old.json"});
  const Words command = {"compare",          probe(), "--baseline", "old.json",
                         "--max-regression", "0%",    "--vary-arg"};
  EXPECT_THAT(output_of(command + Words{"loops=500,10"}), HasSubstr("Passed"));
  EXPECT_THAT(refusal_of(command + Words{"loops=10,20"}),
              HasSubstr("no run named 'probe.elf loops=20'"));
}

TEST_F(Compare, ACheckThatCannotBeMadeIsRefused) {
  store("old.json", 1000);
  store("new.json", 1000);
  EXPECT_THAT(check("0.01").err, HasSubstr("could mean 0.01% or 1%"));
  EXPECT_THAT(check("-1%").err, HasSubstr("not a percentage"));
  EXPECT_THAT(check("nan%").err, HasSubstr("not a percentage"));
  EXPECT_THAT(refusal_of({"compare", probe(), "--max-regression", "1%"}),
              HasSubstr("needs --baseline"));
  EXPECT_THAT(refusal_of({"compare", probe(), "--baseline", "absent.json"}),
              HasSubstr("absent.json"));
  EXPECT_THAT(refusal_of({"compare", probe(), "--baseline", "old.json", "--json", "old.json"}),
              HasSubstr("would overwrite"));
}

TEST_F(Compare, TheBaselinesRegionsAreMeasuredWithNoFlag) {
  output_of({"run", probe(), "--region", "leaf", "--json", "old.json"});
  const Words command = {"compare", probe(), "--baseline", "old.json", "--max-regression", "1%"};
  EXPECT_THAT(output_of(command), AllOf(HasSubstr("Passed"), HasSubstr("leaf")));
  ASSERT_EQ(shell("sed -i s/leaf/gone/ old.json").status, 0);
  const Finished run = srsim(command);
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, HasSubstr("not measured now: probe.elf, region gone"));
}

TEST_F(Compare, ARunOfTheBaselineThatIsLeftOutFails) {
  output_of({"compare", probe(), "--vary-arg", "loops=10,20", "--json", "old.json"});
  const Finished run = srsim({"compare", probe(), "--vary-arg", "loops=10", "--baseline",
                              "old.json", "--max-regression", "1%"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, HasSubstr("not measured now: probe.elf loops=20"));
}

}  // namespace
}  // namespace srsim::cli
