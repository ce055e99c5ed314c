#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "srsim/plugin/device_type.hpp"

namespace srsim::test {

/// A machine with 256 bytes of memory at 0, which records what a device asks of it.
struct RecordingHost : DeviceHost {
  void warn(std::string_view text) override { warnings.emplace_back(text); }
  void set_interrupt(unsigned line, bool level) override { lines.at(line) = level; }
  void schedule(std::uint64_t cycle) override { event = cycle; }
  bool read_memory(std::uint32_t address, std::span<std::uint8_t> bytes) override {
    const bool inside = address + bytes.size() <= memory.size();
    if (inside) {
      std::copy_n(memory.begin() + address, bytes.size(), bytes.begin());
    }
    return inside;
  }
  bool write_memory(std::uint32_t address, std::span<const std::uint8_t> bytes) override {
    const bool inside = address + bytes.size() <= memory.size();
    if (inside) {
      std::copy(bytes.begin(), bytes.end(), memory.begin() + address);
    }
    return inside;
  }
  void console_write(std::string_view text) override { output += text; }
  std::optional<std::uint8_t> console_read() override {
    EXPECT_TRUE(console_ready()) << "the device would block";
    if (input.empty()) {
      return std::nullopt;
    }
    const auto byte = static_cast<std::uint8_t>(input[0]);
    input.erase(0, 1);
    return byte;
  }
  bool console_ready() override { return !input.empty() || input_ended; }
  void set_signal(std::string_view name, std::uint64_t value, std::uint64_t /*cycle*/) override {
    signals[std::string(name)] = value;
  }

  std::vector<std::string> warnings;
  std::array<bool, 4> lines{};
  std::map<std::string, std::uint64_t> signals;
  std::uint64_t event = kNever;
  std::array<std::uint8_t, 256> memory{};
  std::string output;
  std::string input;
  bool input_ended = false;
};

using Options = std::map<std::string, std::string>;
using Offsets = std::map<std::string, std::uint32_t>;

inline DeviceSettings settings(Options options = {}, Offsets offsets = {},
                               std::optional<std::uint64_t> seed = {}) {
  return {std::move(options), std::move(offsets), seed};
}

/// One device with no processor. Its accesses follow each other with no pause, and must succeed.
struct Bench {
  explicit Bench(const DeviceType& type, const DeviceSettings& given = {})
      : device(type, given, host) {}
  explicit Bench(const std::string& type, const DeviceSettings& given = {})
      : Bench(builtin_device_type("test", type), given) {}

  std::uint32_t read(std::uint32_t offset, unsigned size = 4) {
    return finish(device.read(offset, size, cycle));
  }
  void write(std::uint32_t offset, std::uint32_t value, unsigned size = 4) {
    finish(device.write(offset, size, value, cycle));
  }
  std::uint32_t finish(const AccessResult& result) {
    if (result.error != nullptr) {
      ADD_FAILURE() << "bus error: " << result.error;
    }
    stall = result.stall;
    cycle += 1 + stall;
    return result.value;
  }
  /// Skips ahead to the event that the device asked for.
  void run_event() {
    ASSERT_NE(host.event, kNever);
    cycle = std::exchange(host.event, kNever);
    device.on_event(cycle);
  }
  /// The warnings since the last call, one on each line.
  std::string take_warnings() {
    std::string text;
    for (const std::string& warning : std::exchange(host.warnings, {})) {
      text += warning + "\n";
    }
    return text;
  }

  RecordingHost host;
  DeviceInstance device;
  std::uint64_t cycle = 0;
  std::uint32_t stall = 0;
};

/// The text of the Error that `action` throws.
template <typename Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace srsim::test

#define EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, std::string(text))
