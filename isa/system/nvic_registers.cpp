#include "srsim/isa/system/nvic_registers.hpp"

#include <array>

namespace srsim {
namespace {

enum class State { kEnabled, kPending, kActive };

/// A bit of a register that shows whether one exception is in one of the NVIC's sets.
struct StateBit {
  unsigned bit;
  State state;
  unsigned exception;

  bool is_set(const Nvic& nvic) const {
    return (state == State::kPending  ? nvic.pending()
            : state == State::kActive ? nvic.active
                                      : nvic.enabled)
        .has(exception);
  }
  void set(Nvic& nvic, bool value) const {
    if (state == State::kPending) {
      nvic.set_pending(exception, value);
    } else {
      (state == State::kActive ? nvic.active : nvic.enabled).set(exception, value);
    }
  }
};

constexpr std::array<StateBit, 3> kIcsrBits{
    {{31, State::kPending, kNmi}, {28, State::kPending, kPendSv}, {26, State::kPending, kSysTick}}};

constexpr std::array<StateBit, 14> kShcsrBits{{{0, State::kActive, kMemManage},
                                               {1, State::kActive, kBusFault},
                                               {3, State::kActive, kUsageFault},
                                               {7, State::kActive, kSvCall},
                                               {8, State::kActive, kDebugMonitor},
                                               {10, State::kActive, kPendSv},
                                               {11, State::kActive, kSysTick},
                                               {12, State::kPending, kUsageFault},
                                               {13, State::kPending, kMemManage},
                                               {14, State::kPending, kBusFault},
                                               {15, State::kPending, kSvCall},
                                               {16, State::kEnabled, kMemManage},
                                               {17, State::kEnabled, kBusFault},
                                               {18, State::kEnabled, kUsageFault}}};

template <std::size_t size>
std::uint32_t gather(const Nvic& nvic, const std::array<StateBit, size>& bits) {
  std::uint32_t word = 0;
  for (const StateBit& state : bits) {
    word |= state.is_set(nvic) ? 1U << state.bit : 0;
  }
  return word;
}

bool has_bit(const sdk::Access& access, unsigned bit) { return (access.value >> bit & 1) != 0; }

/// Registers with a bit for each interrupt. Writing a 1 calls `change`.
void add_bit_row(CoreDevice& scs, const char* name, std::uint32_t offset, const char* description,
                 const ExceptionSet& shown, const std::function<void(unsigned number)>& change) {
  constexpr unsigned kWords = (kExceptionCount - kFirstIrq + 31) / 32;
  // The architecture has room for 16 such registers, and as many again are reserved.
  constexpr unsigned kRoom = 32;
  scs.add_row(name, offset, kWords, description, [&](sdk::Register& entry, std::uint32_t word) {
    const unsigned first = kFirstIrq + 32 * word;
    entry.on_read([&shown, first] {
      std::uint32_t bits = 0;
      for (unsigned bit = 0; bit < 32; ++bit) {
        bits |= shown.has(first + bit) ? 1U << bit : 0;
      }
      return bits;
    });
    entry.on_write([change, first](sdk::Access& access) {
      for (unsigned bit = 0; bit < 32; ++bit) {
        if (has_bit(access, bit)) {
          change(first + bit);
        }
      }
    });
  });
  scs.reserve(offset + 4 * kWords, offset + 4 * kRoom);
}

/// A byte for each of four exceptions from `first` on.
void define_priorities(sdk::Register& entry, const CoreDevice& scs, Nvic& nvic, unsigned first) {
  entry.on_read([&nvic, first] {
    std::uint32_t word = 0;
    for (unsigned byte = 0; byte < 4; ++byte) {
      word |= std::uint32_t{nvic.configured_priority(first + byte)} << 8 * byte;
    }
    return word;
  });
  entry.on_write([&scs, &nvic, first](sdk::Access& access) {
    for (unsigned byte = 0; byte < 4; ++byte) {
      if ((scs.written_bits() >> 8 * byte & 1) != 0 && !exception_name(first + byte).empty()) {
        nvic.set_priority(first + byte, static_cast<std::uint8_t>(access.value >> 8 * byte));
      }
    }
  });
}

void add_state_registers(CoreDevice& scs, Nvic& nvic, const Cpu& cpu) {
  static constexpr std::uint32_t kRetToBase = 1U << 11;
  static constexpr std::uint32_t kIsrPending = 1U << 22;
  scs.add("ICSR", 0xD04, "What is active and pending")
      .on_read([&] {
        return gather(nvic, kIcsrBits) | (cpu.xpsr() & kExceptionNumberMask) |
               nvic.first_pending() << 12 | (nvic.active.size() <= 1 ? kRetToBase : 0) |
               (nvic.pending().next(kFirstIrq - 1) != 0 ? kIsrPending : 0);
      })
      .on_write([&](sdk::Access& access) {
        // The bit below one that makes an exception pending takes that back.
        for (const StateBit& state : kIcsrBits) {
          if (has_bit(access, state.bit) ||
              (state.exception != kNmi && has_bit(access, state.bit - 1))) {
            state.set(nvic, has_bit(access, state.bit));
          }
        }
      });
  scs.add("SHCSR", 0xD24, "The state of the system's handlers")
      .on_read([&] { return gather(nvic, kShcsrBits); })
      .on_write([&](sdk::Access& access) {
        for (const StateBit& state : kShcsrBits) {
          if ((scs.written_bits() >> state.bit & 1) != 0) {
            state.set(nvic, has_bit(access, state.bit));
          }
        }
      });
}

}  // namespace

void add_nvic_registers(CoreDevice& scs, Nvic& nvic, const Cpu& cpu) {
  constexpr unsigned kIrqs = kExceptionCount - kFirstIrq;
  scs.add_constant("ICTR", 0x004, "Groups of 32 interrupts, less one", (kIrqs - 1) / 32);
  add_bit_row(scs, "NVIC_ISER", 0x100, "Enables interrupts", nvic.enabled,
              [&](unsigned number) { nvic.enabled.set(number); });
  add_bit_row(scs, "NVIC_ICER", 0x180, "Disables interrupts", nvic.enabled,
              [&](unsigned number) { nvic.enabled.set(number, false); });
  add_bit_row(scs, "NVIC_ISPR", 0x200, "Makes interrupts pending", nvic.pending(),
              [&](unsigned number) { nvic.set_pending(number); });
  add_bit_row(scs, "NVIC_ICPR", 0x280, "Takes that back", nvic.pending(),
              [&](unsigned number) { nvic.clear_pending(number); });
  add_bit_row(scs, "NVIC_IABR", 0x300, "The active interrupts", nvic.active,
              [](unsigned /*number*/) {});
  scs.add_row("NVIC_IPR", 0x400, kIrqs / 4, "Priorities of interrupts",
              [&](sdk::Register& entry, std::uint32_t word) {
                define_priorities(entry, scs, nvic, kFirstIrq + 4 * word);
              });
  for (std::uint32_t word = 0; word < 3; ++word) {
    define_priorities(scs.add("SHPR" + std::to_string(word + 1), 0xD18 + 4 * word,
                              "Priorities of the system's handlers"),
                      scs, nvic, kMemManage + 4 * word);
  }
  add_state_registers(scs, nvic, cpu);
  scs.add("STIR", kStirOffset, "Makes one interrupt pending")
      .on_read([] { return 0U; })
      .on_write([&](sdk::Access& access) { nvic.set_pending(kFirstIrq + (access.value & 0x1FF)); });
}

}  // namespace srsim
