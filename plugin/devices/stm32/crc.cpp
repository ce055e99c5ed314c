// The STM32F4's CRC unit: CRC-32/MPEG-2 over whole words.

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/stm32/bus_peripheral.hpp"

namespace srsim {
namespace {

constexpr srsim_option kCrcOptions[] = {kBusOption, kRccBitOption};

class Crc final : public BusPeripheral {
 public:
  explicit Crc(sdk::Host host) : BusPeripheral(host) {
    add("DR", 0x0, "Write: the next word. Read: the CRC so far")
        .on_read([this] { return crc_; },
                 [this](sdk::Access& access) {
                   sdk::stall_until(access, done_at_);
                   return crc_;
                 })
        .on_write([this](sdk::Access& access) { feed(access); });
    add("IDR", 0x4, "A byte for any use").holds(spare_, 0xFF);
    add("CR", 0x8, "Write 1 to set DR to 0xFFFFFFFF")
        .on_read([] { return 0U; })
        .on_write([this](sdk::Access& access) { crc_ |= (access.value & 1) != 0 ? ~0U : 0; });
  }

 private:
  static constexpr std::uint32_t kPolynomial = 0x04C11DB7;
  static constexpr std::uint64_t kCyclesForWord = 4;

  void feed(sdk::Access& access) {
    sdk::stall_until(access, done_at_);
    done_at_ = access.cycle + access.stall + kCyclesForWord;
    crc_ ^= access.value;
    for (int bit = 0; bit < 32; ++bit) {
      crc_ = crc_ << 1 ^ (crc_ >> 31) * kPolynomial;
    }
  }

  void reset() override {
    crc_ = UINT32_MAX;
    spare_ = 0;
  }

  std::uint32_t crc_ = UINT32_MAX;
  std::uint32_t spare_ = 0;
  std::uint64_t done_at_ = 0;
};

}  // namespace

srsim_device_type stm32f4_crc_type() {
  return sdk::Type<Crc>("stm32f4-crc", "STM32F4 CRC unit", 0x400).options(kCrcOptions);
}

}  // namespace srsim
