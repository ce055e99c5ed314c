// A device that does next to nothing, so that the time of an access is that of the way to it.
#include <srsim/plugin/sdk/device.hpp>

namespace {

namespace sdk = srsim::sdk;

class Accumulator : public sdk::Device {
 public:
  explicit Accumulator(sdk::Host host) : Device(host) {
    add("SUM", 0x0, "A write adds to it, which takes a cycle")
        .on_write([this](sdk::Access& access) {
          sum_ += access.value;
          ready_at_ = access.cycle + 1;
        })
        .on_read([this] { return sum_; },
                 [this](sdk::Access& access) {
                   sdk::stall_until(access, ready_at_);
                   return sum_;
                 });
  }

 private:
  std::uint32_t sum_ = 0;
  std::uint64_t ready_at_ = 0;
};

}  // namespace

SRSIM_PLUGIN(sdk::Type<Accumulator>("accumulator", "Sums what is written to it"))
