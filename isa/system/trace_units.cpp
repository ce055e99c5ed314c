#include "srsim/isa/system/trace_units.hpp"

namespace srsim {
namespace {

constexpr std::uint32_t kDwtControl = 0x000;
constexpr std::uint32_t kCycleCount = 0x004;
constexpr std::uint32_t kPortsEnd = 0x080;
constexpr std::uint32_t kEnabledPorts = 0xE00;
constexpr std::uint32_t kPortPrivilege = 0xE40;
constexpr std::uint32_t kItmControl = 0xE80;
constexpr std::uint32_t kLock = 0xFB0;

}  // namespace

std::uint32_t Dwt::count_at(std::uint64_t cycle) const {
  return count_ + (counting() ? static_cast<std::uint32_t>(cycle - counted_until_) : 0);
}

std::optional<std::uint32_t> Dwt::peek(std::uint32_t offset, std::uint64_t cycle) const {
  // No comparators, trace packets, external triggers or profiling counters.
  constexpr std::uint32_t kFeatures = 0x0D000000;
  if (offset == kDwtControl) {
    return kFeatures | control_;
  }
  return offset == kCycleCount ? std::optional(count_at(cycle)) : std::nullopt;
}

void Dwt::was_read(std::uint32_t offset, std::uint64_t /*cycle*/) {
  constexpr std::uint32_t kTraceEnable = 1U << 24;
  if (offset != kCycleCount) {
    return;
  }
  if (!counting() && count_ == 0) {
    warnings_.add("dwt: CYCCNT reads 0 until DWT_CTRL.CYCCNTENA is set");
  } else if (counting() && (demcr_ & kTraceEnable) == 0) {
    warnings_.add("dwt: CYCCNT counts here, but a chip also needs DEMCR.TRCENA");
  }
}

bool Dwt::write(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
                std::uint64_t cycle) {
  constexpr std::uint32_t kOtherFunctions = 0x007F1000;
  count_ = count_at(cycle);
  counted_until_ = cycle;
  if (offset == kDwtControl) {
    merge(control_, value, lanes & 1);
    if ((value & kOtherFunctions) != 0) {
      warnings_.add("dwt: sampling and the counters other than CYCCNT are not modelled");
    }
  } else if (offset == kCycleCount) {
    merge(count_, value, lanes);
  }
  return offset == kDwtControl || offset == kCycleCount || offset == kLock;
}

std::span<const CoreRegisterName> Dwt::names() const {
  static constexpr std::array<CoreRegisterName, 10> kNames{{{kDwtControl, "CTRL"},
                                                            {kCycleCount, "CYCCNT"},
                                                            {0x008, "CPICNT"},
                                                            {0x00C, "EXCCNT"},
                                                            {0x010, "SLEEPCNT"},
                                                            {0x014, "LSUCNT"},
                                                            {0x018, "FOLDCNT"},
                                                            {0x01C, "PCSR"},
                                                            {0x020, "COMP0"},
                                                            {kLock, "LAR"}}};
  return kNames;
}

std::optional<std::uint32_t> Itm::peek(std::uint32_t offset, std::uint64_t /*cycle*/) const {
  switch (offset) {
    case kEnabledPorts:
      return enabled_ports_;
    case kPortPrivilege:
      return privilege_;
    case kItmControl:
      return control_;
    default:
      return offset < kPortsEnd ? std::optional(1U) : std::nullopt;  // a port is always ready
  }
}

bool Itm::write(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
                std::uint64_t /*cycle*/) {
  switch (offset) {
    case 0:
      for (; lanes != 0 && (control_ & enabled_ports_ & 1) != 0; lanes >>= 8, value >>= 8) {
        if (const auto byte = static_cast<char>(value); (lanes & 1) != 0 && byte != '\0') {
          console_.write(Stream::kOut, {&byte, 1});
        }
      }
      return true;
    case kEnabledPorts:
      merge(enabled_ports_, value, lanes);
      return true;
    case kPortPrivilege:
      merge(privilege_, value, lanes);
      return true;
    case kItmControl:
      merge(control_, value, lanes & 0x007F0F1F);
      return true;
    default:
      return offset == kLock;
  }
}

std::span<const CoreRegisterName> Itm::names() const {
  static constexpr std::array<CoreRegisterName, 5> kNames{{{0, "STIM", kPortsEnd / 4},
                                                           {kEnabledPorts, "TER"},
                                                           {kPortPrivilege, "TPR"},
                                                           {kItmControl, "TCR"},
                                                           {kLock, "LAR"}}};
  return kNames;
}

}  // namespace srsim
