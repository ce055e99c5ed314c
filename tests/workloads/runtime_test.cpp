#include "guest.hpp"

namespace srsim::test {
namespace {

TEST(Runtime, HasAHandlersNameForEveryInterrupt) {
  EXPECT_EQ(metrics_of(run_guest(test_firmware("last_interrupt"), "")),
            (Metrics{{"first", 16}, {"between", 116}, {"last", 255}}));
}

}  // namespace
}  // namespace srsim::test
