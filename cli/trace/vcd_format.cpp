#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>

#include "srsim/base/error.hpp"
#include "srsim/cli/trace/formats.hpp"
#include "srsim/isa/version.hpp"
#include "srsim/memmap/timeline.hpp"

// A value change dump (IEEE 1364, clause 18), in simulated time.

namespace srsim::cli {
namespace {

constexpr std::uint64_t kNanosecondsPerSecond = 1'000'000'000;
constexpr std::uint64_t kPicosecondsPerSecond = 1000 * kNanosecondsPerSecond;

std::string vcd_identifier(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return name.empty() || std::isdigit(static_cast<unsigned char>(name[0])) != 0 ? "_" + name : name;
}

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

struct DeviceSignals {
  Signal read, write, address, size, value;
  /// By address: what was last read from or written to each.
  std::unordered_map<std::uint32_t, Signal> registers;
};

class VcdFormat : public TraceFormat {
 public:
  VcdFormat(const std::vector<TracedDevice>& devices, const CpuSpec& cpu)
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
    header_ += "$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n" + first_values_ + "$end\n";
  }

  void begin(TraceBuffer& out) override { out.text(header_); }

  void change_clock(std::uint64_t cycle, std::uint64_t hertz) override {
    timeline_.change(cycle, hertz);
  }

  void write(TraceBuffer& out, const AccessEvent& access) override {
    const auto found = devices_.find(access.device);
    if (found == devices_.end()) {
      throw Error("--trace", "the VCD has no signals for the device " + std::string(access.device));
    }
    DeviceSignals& device = found->second;
    Signal& strobe = access.is_write ? device.write : device.read;
    // Two accesses in one cycle stand a tick apart, or the second would hide the first.
    const std::uint64_t time = std::max(time_of(access.cycle), high_ != nullptr ? time_ + 1 : 0);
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
    if (const auto named = device.registers.find(access.address); named != device.registers.end()) {
      named->second.set(out, access.value);
    }
  }

  void end(TraceBuffer& out) override {
    if (high_ != nullptr) {
      lower_strobe(out);
    }
  }

 private:
  Signal declare(const std::string& name, unsigned width) {
    Signal signal(signal_count_++, width);
    header_ +=
        fmt::format("$var wire {} {} {}{} $end\n", width, signal.code(), vcd_identifier(name),
                    width > 1 ? fmt::format(" [{}:0]", width - 1) : "");
    first_values_ += signal.first_value();
    return signal;
  }

  void declare_device(const TracedDevice& device) {
    header_ += "$scope module " + vcd_identifier(device.name) + " $end\n";
    DeviceSignals& signals =
        devices_[device.name] = {declare("read", 1), declare("write", 1),  declare("address", 32),
                                 declare("size", 3), declare("value", 32), {}};
    if (!device.registers.empty()) {
      header_ += "$scope module registers $end\n";
      for (const auto& [address, name] : device.registers) {
        signals.registers[address] = declare(name, 32);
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
  std::uint64_t time_ = 0;
  Signal* high_ = nullptr;
  std::uint64_t high_until_ = 0;
};

}  // namespace

std::unique_ptr<TraceFormat> make_vcd_format(const std::vector<TracedDevice>& devices,
                                             const CpuSpec& cpu) {
  return std::make_unique<VcdFormat>(devices, cpu);
}

}  // namespace srsim::cli
