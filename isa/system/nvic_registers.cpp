#include "srsim/isa/system/nvic_registers.hpp"

#include <array>

namespace srsim {
namespace {

constexpr std::uint32_t kSetEnable = 0x100;
constexpr std::uint32_t kClearEnable = 0x180;
constexpr std::uint32_t kSetPending = 0x200;
constexpr std::uint32_t kClearPending = 0x280;
constexpr std::uint32_t kActive = 0x300;
constexpr std::uint32_t kIcsr = 0xD04;
constexpr std::uint32_t kShcsr = 0xD24;

/// A bit of a register that shows whether one exception is in one of the NVIC's sets.
struct StateBit {
  unsigned bit;
  ExceptionSet Nvic::*set;
  unsigned exception;
};

constexpr std::array<StateBit, 3> kIcsrBits{
    {{31, &Nvic::pending, kNmi}, {28, &Nvic::pending, kPendSv}, {26, &Nvic::pending, kSysTick}}};

constexpr std::array<StateBit, 13> kShcsrBits{{{0, &Nvic::active, kMemManage},
                                               {1, &Nvic::active, kBusFault},
                                               {3, &Nvic::active, kUsageFault},
                                               {7, &Nvic::active, kSvCall},
                                               {10, &Nvic::active, kPendSv},
                                               {11, &Nvic::active, kSysTick},
                                               {12, &Nvic::pending, kUsageFault},
                                               {13, &Nvic::pending, kMemManage},
                                               {14, &Nvic::pending, kBusFault},
                                               {15, &Nvic::pending, kSvCall},
                                               {16, &Nvic::enabled, kMemManage},
                                               {17, &Nvic::enabled, kBusFault},
                                               {18, &Nvic::enabled, kUsageFault}}};

template <std::size_t size>
std::uint32_t gather(const Nvic& nvic, const std::array<StateBit, size>& bits) {
  std::uint32_t word = 0;
  for (const StateBit& state : bits) {
    word |= (nvic.*state.set).has(state.exception) ? 1U << state.bit : 0;
  }
  return word;
}

/// The exception whose priority is the byte at `offset`, or 0.
unsigned priority_owner(std::uint32_t offset) {
  if (offset >= 0x400 && offset < 0x400 + kExceptionCount - kFirstIrq) {
    return offset - 0x400 + kFirstIrq;
  }
  return offset >= 0xD18 && offset < 0xD24 ? offset - 0xD18 + kMemManage : 0;
}

/// For the five rows of registers with a bit for each interrupt.
bool is_bit_row(std::uint32_t offset) { return offset >= kSetEnable && offset < kActive + 0x80; }
unsigned first_in_word(std::uint32_t offset) { return kFirstIrq + offset % 0x80 * 8; }

}  // namespace

std::optional<std::uint32_t> read_nvic(const Nvic& nvic, std::uint32_t offset, unsigned exception) {
  std::uint32_t word = 0;
  if (is_bit_row(offset)) {
    const ExceptionSet& set = offset < kSetPending ? nvic.enabled
                              : offset < kActive   ? nvic.pending
                                                   : nvic.active;
    for (unsigned bit = 0; bit < 32; ++bit) {
      word |= set.has(first_in_word(offset) + bit) ? 1U << bit : 0;
    }
  } else if (const unsigned owner = priority_owner(offset); owner != 0) {
    for (unsigned byte = 0; byte < 4; ++byte) {
      word |= std::uint32_t{nvic.priorities[owner + byte]} << 8 * byte;
    }
  } else if (offset == kIcsr) {
    word = gather(nvic, kIcsrBits) | exception | nvic.first_pending() << 12;
    word |= nvic.active.size() <= 1 ? 1U << 11 : 0;                // RETTOBASE
    word |= nvic.pending.next(kFirstIrq - 1) != 0 ? 1U << 22 : 0;  // ISRPENDING
  } else if (offset == kShcsr) {
    word = gather(nvic, kShcsrBits);
  } else if (offset != kStirOffset) {
    return std::nullopt;
  }
  return word;
}

bool write_nvic(Nvic& nvic, std::uint32_t offset, std::uint32_t value, std::uint32_t lanes) {
  const auto has_bit = [&](unsigned bit) { return (value >> bit & 1) != 0; };
  if (is_bit_row(offset)) {
    for (unsigned bit = 0; bit < 32 && offset < kActive; ++bit) {
      const unsigned number = first_in_word(offset) + bit;
      if (has_bit(bit) && offset < kSetPending) {
        nvic.enabled.set(number, offset < kClearEnable);
      } else if (has_bit(bit) && offset < kClearPending) {
        nvic.pending.set(number);
      } else if (has_bit(bit)) {
        nvic.clear_pending(number);
      }
    }
  } else if (const unsigned owner = priority_owner(offset); owner != 0) {
    for (unsigned byte = 0; byte < 4; ++byte) {
      if ((lanes >> 8 * byte & 1) != 0 && !exception_name(owner + byte).empty()) {
        nvic.priorities[owner + byte] = static_cast<std::uint8_t>(value >> 8 * byte);
      }
    }
  } else if (offset == kIcsr) {
    for (const StateBit& state : kIcsrBits) {
      if (has_bit(state.bit) || (state.exception != kNmi && has_bit(state.bit - 1))) {
        nvic.pending.set(state.exception, has_bit(state.bit));
      }
    }
  } else if (offset == kShcsr) {
    for (const StateBit& state : kShcsrBits) {
      if ((lanes >> state.bit & 1) != 0) {
        (nvic.*state.set).set(state.exception, has_bit(state.bit));
      }
    }
  } else if (offset == kStirOffset) {
    nvic.pending.set(kFirstIrq + (value & 0x1FF));
  } else {
    return false;
  }
  return true;
}

}  // namespace srsim
