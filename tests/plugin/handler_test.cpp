// The handlers that the SDK hands to the simulator, which keeps them for good.

#include <stdexcept>

#include "plugin/bench.hpp"
#include "srsim/plugin/sdk/device.hpp"

namespace srsim::test {
namespace {

class Chameleon : public sdk::Device {
 public:
  explicit Chameleon(sdk::Host host) : Device(host), data_(add("DATA", 0, "").holds(word_)) {
    add("DOUBLE", 4, "").on_write([this](sdk::Access& /*access*/) {
      data_.on_write([this](sdk::Access& access) { word_ = 2 * access.value; });
    });
    add("LOCK", 8, "").on_write([this](sdk::Access& /*access*/) { data_.on_write(nullptr); });
    add("FAIL", 12, "").on_write([](sdk::Access& /*access*/) { throw std::runtime_error("jam"); });
  }

 private:
  std::uint32_t word_ = 0;
  sdk::Register& data_;
};

class OwnDecoder : public Chameleon {
 public:
  using Chameleon::Chameleon;
  const char* write(sdk::Access& access) override { return Chameleon::write(access); }
};

template <typename Model>
const DeviceType& type_of() {
  static const srsim_device_type kDescribed = sdk::Type<Model>("model", "");
  static const DeviceType kType(kDescribed);
  return kType;
}

const char* write_through(const srsim_handler& handler, std::uint32_t value) {
  srsim_access access{sizeof access, 0, 4, value, 0, 0};
  return handler.call(handler.context, &access);
}

TEST(Handler, FollowsItsRegisterToANewFunctionOrToNone) {
  Bench bench(type_of<Chameleon>());
  const srsim_handler first = *bench.device.bind(0, 4, true);
  EXPECT_EQ(write_through(first, 5), nullptr);
  EXPECT_EQ(bench.read(0), 5);
  bench.write(4, 0);
  EXPECT_EQ(write_through(first, 5), nullptr);
  EXPECT_EQ(bench.read(0), 10);
  bench.write(8, 0);
  EXPECT_NE(write_through(first, 7), nullptr);
  EXPECT_EQ(bench.read(0), 10);
}

TEST(Handler, TurnsAnExceptionIntoTheCauseOfABusError) {
  Bench bench(type_of<Chameleon>());
  EXPECT_STREQ(write_through(*bench.device.bind(12, 4, true), 0), "jam");
}

TEST(Handler, IsNotGivenForAnAccessThatWouldBeRefused) {
  Bench bench(type_of<Chameleon>());
  EXPECT_EQ(bench.device.bind(4, 4, false), nullptr);
  EXPECT_EQ(bench.device.bind(0, 1, true), nullptr);
  EXPECT_EQ(bench.device.bind(16, 4, true), nullptr);
}

TEST(Handler, IsNotGivenByADeviceThatDecodesForItself) {
  EXPECT_EQ(Bench(type_of<OwnDecoder>()).device.bind(0, 4, true), nullptr);
}

}  // namespace
}  // namespace srsim::test
