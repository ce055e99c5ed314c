#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>

#include "srsim/base/error.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/trace/formats.hpp"
#include "srsim/isa/version.hpp"
#include "srsim/memmap/timeline.hpp"

// A value change dump (IEEE 1364, clause 18), in simulated time.

namespace srsim::cli {
namespace {

constexpr std::uint64_t kNanosecondsPerSecond = 1'000'000'000;
constexpr std::uint64_t kPicosecondsPerSecond = 1000 * kNanosecondsPerSecond;

class Signal {
 public:
  Signal() = default;
  Signal(std::size_t number, unsigned width) : is_vector_(width > 1) {
    // Letters only: some readers take `#` and `$` in a code for the start of a command.
    for (++number; number > 0; number = (number - 1) / 52) {
      const auto digit = static_cast<char>((number - 1) % 52);
      code_ += static_cast<char>(digit < 26 ? 'A' + digit : 'a' + digit - 26);
    }
    ending_ = (is_vector_ ? " " : "") + code_ + "\n";
  }

  const std::string& code() const { return code_; }
  /// A strobe starts low, and anything else unknown.
  std::string first_value() const { return (is_vector_ ? "bx" : "0") + ending_; }

  void set(TraceBuffer& out, std::uint64_t value) {
    if (value_ == value || (!value_ && !is_vector_ && value == 0)) {
      return;
    }
    value_ = value;
    (is_vector_ ? out.text("b").binary(value) : out.text(value != 0 ? "1" : "0")).text(ending_);
  }

 private:
  bool is_vector_ = false;
  std::string code_;
  std::string ending_;
  std::optional<std::uint64_t> value_;
};

struct TransferSignals {
  Signal read, write, address, size, value;
};

/// An interrupt line, or the number of the exception that is being handled.
struct LevelSignal {
  Signal signal;
  std::optional<std::uint64_t> changed_at{};
};

struct DeviceSignals {
  TransferSignals accesses;
  /// By address: what was last read from or written to each.
  std::unordered_map<std::uint32_t, Signal> registers;
  TransferSignals dma;
  Signal dma_refused;
  std::map<std::string, LevelSignal, std::less<>> lines;
};

class VcdFormat : public TraceFormat {
 public:
  VcdFormat(const std::vector<TracedDevice>& devices, const CpuSpec& cpu, bool shows_handlers)
      : timeline_(cpu.clock_hz),
        ticks_per_second_(cpu.clock_signal.empty() && kNanosecondsPerSecond % cpu.clock_hz == 0 &&
                                  cpu.clock_hz <= 100'000'000
                              ? kNanosecondsPerSecond
                              : kPicosecondsPerSecond) {
    header_ = fmt::format(
        "$version srsim {} $end\n$comment trace format 1, clock {} Hz $end\n$timescale 1 {} $end\n"
        "$scope module srsim $end\n",
        version(), cpu.clock_hz, ticks_per_second_ == kNanosecondsPerSecond ? "ns" : "ps");
    cycle_ = declare("cycle", 64);
    pc_ = declare("pc", 32);
    for (const TracedDevice& device : devices) {
      declare_device(device);
    }
    if (!cpu.clock_signal.empty()) {
      clock_ = declare("clock_hz", 64);
    }
    if (shows_handlers) {
      exception_.signal = declare("exception", 9);
      first_levels_.emplace_back(&exception_, 0);
    }
    header_ += "$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n" + first_values_ + "$end\n";
  }

  void begin(TraceBuffer& out) override { out.text(header_); }

  void change_clock(std::uint64_t cycle, std::uint64_t hertz) override {
    timeline_.change(cycle, hertz);
  }

  void pass_over(const AccessEvent& event) override {
    if (const Level level = follow(event); level.first != nullptr) {
      std::erase_if(first_levels_, [&](const Level& known) { return known.first == level.first; });
      first_levels_.push_back(level);
    }
  }

  void write(TraceBuffer& out, const AccessEvent& event) override {
    write_first_levels(out);
    if (const auto [level, value] = follow(event); level != nullptr) {
      return write_level(out, event.cycle, *level, value);
    }
    DeviceSignals& device = signals_of(event.device);
    const bool is_access = event.kind == EventKind::kAccess;
    TransferSignals& signals = is_access ? device.accesses : device.dma;
    write_transfer(out, event, signals,
                   event.kind == EventKind::kDmaRefused ? device.dma_refused
                   : event.is_write                     ? signals.write
                                                        : signals.read);
    const auto named = device.registers.find(event.address);
    if (is_access && named != device.registers.end()) {
      named->second.set(out, event.value);
    }
  }

  void end(TraceBuffer& out) override {
    write_first_levels(out);
    if (high_ != nullptr) {
      lower_strobe(out);
    }
  }

 private:
  using Level = std::pair<LevelSignal*, std::uint64_t>;

  DeviceSignals& signals_of(std::string_view device) {
    const auto found = devices_.find(device);
    if (found == devices_.end()) {
      throw Error("--trace", "the VCD has no signals for the device " + std::string(device));
    }
    return found->second;
  }

  /// The level that the event sets, or a null one.
  Level follow(const AccessEvent& event) {
    if (event.kind == EventKind::kLineRaised || event.kind == EventKind::kLineLowered) {
      return {&signals_of(event.device).lines.find(event.register_name)->second, event.value};
    }
    if (event.kind != EventKind::kHandlerEntered && event.kind != EventKind::kHandlerLeft) {
      return {};
    }
    std::erase(handlers_, event.value);
    if (event.kind == EventKind::kHandlerEntered) {
      handlers_.push_back(event.value);
    }
    return {&exception_, handlers_.empty() ? 0 : handlers_.back()};
  }

  void write_first_levels(TraceBuffer& out) {
    for (const auto& [level, value] : first_levels_) {
      level->signal.set(out, value);
    }
    first_levels_.clear();
  }

  void write_level(TraceBuffer& out, std::uint64_t cycle, LevelSignal& level, std::uint64_t value) {
    // A pulse within one cycle lasts a tick, or it would not be seen.
    const std::uint64_t time =
        std::max({time_of(cycle), time_, level.changed_at ? *level.changed_at + 1 : 0});
    if (high_ != nullptr && high_until_ <= time) {
      lower_strobe(out);
    }
    advance(out, time);
    level.changed_at = time;
    level.signal.set(out, value);
    cycle_.set(out, cycle);
  }

  void write_transfer(TraceBuffer& out, const AccessEvent& access, TransferSignals& device,
                      Signal& strobe) {
    // Two accesses in one cycle stand a tick apart, or the second would hide the first.
    const std::uint64_t time =
        std::max(time_of(access.cycle), high_ != nullptr ? time_ + 1 : time_);
    if (high_ != nullptr && high_until_ < time) {
      lower_strobe(out);
    }
    advance(out, time);
    if (high_ != nullptr && high_ != &strobe) {
      high_->set(out, 0);
    }
    high_ = &strobe;
    high_until_ = std::max(time_of(access.cycle + 1), time + 1);
    strobe.set(out, 1);
    cycle_.set(out, access.cycle);
    pc_.set(out, access.pc);
    if (clock_) {
      clock_->set(out, timeline_.hertz());
    }
    device.address.set(out, access.address);
    device.size.set(out, access.size);
    device.value.set(out, access.value);
  }

  Signal declare(const std::string& name, unsigned width) {
    Signal signal(signal_count_++, width);
    header_ += fmt::format("$var wire {} {} {}{} $end\n", width, signal.code(), c_identifier(name),
                           width > 1 ? fmt::format(" [{}:0]", width - 1) : "");
    first_values_ += signal.first_value();
    return signal;
  }

  TransferSignals declare_transfers(unsigned size_width) {
    return {declare("read", 1), declare("write", 1), declare("address", 32),
            declare("size", size_width), declare("value", 32)};
  }

  void declare_device(const TracedDevice& device) {
    header_ += "$scope module " + c_identifier(device.name) + " $end\n";
    DeviceSignals& signals = devices_[device.name];
    signals.accesses = declare_transfers(3);
    if (!device.registers.empty()) {
      header_ += "$scope module registers $end\n";
      for (const auto& [address, name] : device.registers) {
        signals.registers[address] = declare(name, 32);
      }
      header_ += "$upscope $end\n";
    }
    if (device.shows_dma) {
      header_ += "$scope module dma $end\n";
      signals.dma = declare_transfers(32);
      signals.dma_refused = declare("refused", 1);
      header_ += "$upscope $end\n";
    }
    if (!device.interrupt_lines.empty()) {
      header_ += "$scope module interrupts $end\n";
      for (const std::string& line : device.interrupt_lines) {
        signals.lines[line].signal = declare(line, 1);
      }
      header_ += "$upscope $end\n";
    }
    header_ += "$upscope $end\n";
  }

  std::uint64_t time_of(std::uint64_t cycle) const {
    return timeline_.time_at(cycle, ticks_per_second_);
  }

  void advance(TraceBuffer& out, std::uint64_t time) {
    if (time > time_) {
      out.text("#").decimal(time).text("\n");
      time_ = time;
    }
  }

  void lower_strobe(TraceBuffer& out) {
    advance(out, high_until_);
    std::exchange(high_, nullptr)->set(out, 0);
  }

  Timeline timeline_;
  std::uint64_t ticks_per_second_;
  std::string header_;
  std::string first_values_;
  std::size_t signal_count_ = 0;
  Signal cycle_;
  Signal pc_;
  std::optional<Signal> clock_;
  std::map<std::string, DeviceSignals, std::less<>> devices_;
  LevelSignal exception_;
  std::vector<std::uint32_t> handlers_;  // the active ones, innermost last
  std::vector<Level> first_levels_;      // as they stand when the trace starts
  std::uint64_t time_ = 0;
  Signal* high_ = nullptr;
  std::uint64_t high_until_ = 0;
};

}  // namespace

std::unique_ptr<TraceFormat> make_vcd_format(const std::vector<TracedDevice>& devices,
                                             const CpuSpec& cpu, bool shows_handlers) {
  return std::make_unique<VcdFormat>(devices, cpu, shows_handlers);
}

}  // namespace srsim::cli
