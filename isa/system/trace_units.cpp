#include "srsim/isa/system/trace_units.hpp"

namespace srsim {
namespace {

constexpr std::uint32_t kLockOffset = 0xFB0;

void ignore(sdk::Access& /*access*/) {}

}  // namespace

Dwt::Dwt(sdk::Host host, std::uint32_t base, const DebugControl& debug, const Clock& clock)
    : CoreDevice(host, base), debug_(debug) {
  // No comparators, trace packets, external triggers or profiling counters.
  static constexpr std::uint32_t kFeatures = 0x0D000000;
  static constexpr std::uint32_t kOtherFunctions = 0x007F1000;
  add("CTRL", 0x000, "Control")
      .on_read([this] { return kFeatures | control_; })
      .on_write([this, host](sdk::Access& access) {
        count_until(access.cycle);
        merge(control_, access, 1);
        if ((access.value & kOtherFunctions) != 0) {
          host.warn("sampling and the counters other than CYCCNT are not modelled");
        }
      });
  add("CYCCNT", 0x004, "The cycle counter")
      .on_read([this, &clock] { return count_at(clock.cycles()); },
               [this](sdk::Access& access) { return read_count(access.cycle); })
      .on_write([this](sdk::Access& access) {
        count_until(access.cycle);
        merge(count_, access);
      });
  add_unmodelled("CPICNT", 0x008);
  add_unmodelled("EXCCNT", 0x00C);
  add_unmodelled("SLEEPCNT", 0x010);
  add_unmodelled("LSUCNT", 0x014);
  add_unmodelled("FOLDCNT", 0x018);
  add_unmodelled("PCSR", 0x01C);
  add_unmodelled("COMP0", 0x020);
  add_unmodelled("LAR", kLockOffset).on_write(ignore);
}

std::uint32_t Dwt::count_at(std::uint64_t cycle) const {
  return count_ + (counting() ? static_cast<std::uint32_t>(cycle - counted_until_) : 0);
}

void Dwt::count_until(std::uint64_t cycle) {
  count_ = count_at(cycle);
  counted_until_ = cycle;
}

std::uint32_t Dwt::read_count(std::uint64_t cycle) const {
  if (!counting() && count_ == 0) {
    host().warn("CYCCNT reads 0 until DWT_CTRL.CYCCNTENA is set");
  } else if (counting() && !debug_.firmware_enabled_trace) {
    host().warn("CYCCNT counts here, but a chip also needs DEMCR.TRCENA");
  }
  return count_at(cycle);
}

Itm::Itm(sdk::Host host, std::uint32_t base, const DebugControl& debug)
    : CoreDevice(host, base), debug_(debug) {
  constexpr std::uint32_t kPorts = 32;
  static constexpr std::uint32_t kReady = 1;
  add("STIM0", 0, "Port 0, which prints")
      .on_read([] { return kReady; })
      .on_write([this](sdk::Access& access) { print(access); });
  for (std::uint32_t port = 1; port < kPorts; ++port) {
    add_unmodelled("STIM" + std::to_string(port), 4 * port)
        .on_read([] { return kReady; }, sdk::Register::Read());
  }
  add_plain("TER", 0xE00, "The enabled ports", enabled_ports_, ~0U);
  add_plain("TPR", 0xE40, "The ports that need privilege", privilege_, ~0U);
  add_plain("TCR", 0xE80, "Control", control_, 0x007F0F1F);
  add_unmodelled("LAR", kLockOffset).on_write(ignore);
}

void Itm::print(const sdk::Access& access) const {
  if ((control_ & enabled_ports_ & 1) == 0) {
    return host().warn((control_ & 1) == 0
                           ? "output is dropped, since the firmware cleared TCR.ITMENA"
                           : "output is dropped, since the firmware disabled port 0 in TER");
  }
  if (!debug_.trace_enabled()) {
    host().warn("port 0 prints here, but a chip also needs DEMCR.TRCENA");
  }
  for (std::uint32_t rest = access.value; rest != 0; rest >>= 8) {
    if (const auto byte = static_cast<char>(rest); byte != '\0') {
      host().console_write({&byte, 1});
    }
  }
}

}  // namespace srsim
