#include <gmock/gmock.h>

#include "isa/run/checked_run.hpp"
#include "srsim/isa/run/engine_keeper.hpp"
#include "srsim/isa/unicorn/fast/self_check.hpp"

namespace srsim::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

#ifdef SRSIM_HAS_FAST_ENGINE
TEST(EngineChoice, TheFastOnePassesItsSelfCheckAndIsChosen) {
  EXPECT_EQ(fast_engine_obstacle(), std::nullopt);
  const RecordedRun run = run_checked("nop");
  EXPECT_EQ(run.provenance.engine, "fast");
  EXPECT_THAT(run.warnings, ElementsAre());
}

TEST(EngineChoice, TheSelfCheckNoticesALoadThatLosesItsSign) {
  constexpr std::uint16_t kLdrsh = 0xF9B1;
  constexpr std::uint16_t kLdrh = 0xF8B1;
  std::vector program(self_check_program().begin(), self_check_program().end());
  self_check(program);
  std::ranges::replace(program, kLdrsh, kLdrh);
  EXPECT_THAT([&] { self_check(program); }, ThrowsMessage<Error>(HasSubstr("a test program")));
}
#else
TEST(EngineChoice, ABuildWithNoFastOneSaysSoInEachRun) {
  const RecordedRun run = run_checked("nop");
  EXPECT_EQ(run.provenance.engine, "plain");
  EXPECT_THAT(run.warnings, ElementsAre(HasSubstr("the fast engine cannot run")));
}
#endif

TEST(EngineChoice, AFallBackIsAWarningWithItsCauseAndCostOrAnErrorIfRefused) {
  const auto program = Program::load(assemble("nop"));
  Clock clock;
  Ending ending(clock);
  Console console(nullptr, ending);
  Origin origin;
  Warnings warnings(*program, origin, console);
  EXPECT_TRUE(choose_fast_engine(EngineChoice::kAuto, std::nullopt, warnings));
  EXPECT_FALSE(choose_fast_engine(EngineChoice::kAuto, "it is Tuesday", warnings));
  EXPECT_THAT([&] { choose_fast_engine(EngineChoice::kFast, "it is Tuesday", warnings); },
              ThrowsMessage<Error>(HasSubstr("it is Tuesday")));
  EXPECT_THAT(warnings.all(),
              ElementsAre(AllOf(HasSubstr("it is Tuesday"), HasSubstr("times the time"))));
}

TEST(EngineChoice, EitherMayRunInsideAnObserverOfTheOther) {
  struct Nesting final : Observer {
    void on_access(const AccessEvent& /*access*/) override {
      RunOptions options;
      options.engine = inner;
      codes += Machine(program, load_map("default"), options).run().code;
    }
    std::shared_ptr<const Program> program = Program::load(assemble("movs r0, #7"));
    EngineChoice inner = EngineChoice::kAuto;
    int codes = 0;
  };
  const auto outer = Program::load(assemble(
      "ldr r1, =0xE0101020; movs r2, #3; 1: ldr r0, [r1]; subs r2, #1; bne 1b; movs r0, #9"));
  for (const EngineChoice engine : {EngineChoice::kAuto, EngineChoice::kPlain}) {
    for (const EngineChoice inner : {EngineChoice::kAuto, EngineChoice::kPlain}) {
      Nesting observer;
      observer.inner = inner;
      RunOptions options;
      options.engine = engine;
      options.tracing = Tracing::kAccesses;
      const RunResult result = Machine(outer, load_map("default"), options, &observer).run();
      EXPECT_EQ(result.code, 9);
      EXPECT_EQ(observer.codes % 7, 0);
      EXPECT_GE(observer.codes, 3 * 7);
    }
  }
}

}  // namespace
}  // namespace srsim::test
