#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <set>
#include <string>
#include <tuple>
#include <utility>

#include "srsim/isa/debug_target.hpp"
#include "srsim/isa/gdb/channel.hpp"

namespace srsim::test {

/// Registers and a little memory with no processor. It stops for the reasons that it is given.
struct FakeTarget : DebugTarget {
  static constexpr std::uint32_t kBase = 0x1000;

  std::uint32_t read_register(Register which) override { return slot(which); }
  void write_register(Register which, std::uint32_t value) override { slot(which) = value; }
  bool read_memory(std::uint32_t address, std::span<std::uint8_t> bytes) override {
    if (holds(address, bytes.size())) {
      std::copy_n(memory.begin() + (address - kBase), bytes.size(), bytes.begin());
    }
    return holds(address, bytes.size());
  }
  bool write_memory(std::uint32_t address, std::span<const std::uint8_t> bytes) override {
    if (holds(address, bytes.size())) {
      std::copy(bytes.begin(), bytes.end(), memory.begin() + (address - kBase));
    }
    return holds(address, bytes.size());
  }
  void set_breakpoint(std::uint32_t address, bool enabled) override {
    change(breakpoints, address, enabled);
  }
  void set_watchpoint(std::uint32_t address, std::uint32_t size, WatchKind kind,
                      bool enabled) override {
    change(watchpoints, {address, size, kind}, enabled);
  }
  DebugStop step() override { return {}; }
  DebugStop resume(const std::function<bool()>& should_pause) override {
    if (stops.empty()) {
      while (!should_pause()) {
      }
      return {DebugStop::Kind::kPaused};
    }
    DebugStop stop = stops.front();
    stops.pop_front();
    return stop;
  }
  bool reset() override { return ++resets != 0; }
  void kill() override { killed = true; }
  std::uint64_t instructions() const override { return 7; }
  std::uint64_t cycles() const override { return 5'000'000'000; }

  /// SP is MSP, as in a processor on its main stack.
  std::uint32_t& slot(Register which) {
    return registers.at(static_cast<unsigned>(which == Register::kMsp ? Register::kSp : which));
  }
  bool holds(std::uint32_t address, std::size_t size) const {
    return address >= kBase && address - kBase + size <= memory.size();
  }
  template <typename Point>
  static void change(std::set<Point>& points, const Point& point, bool enabled) {
    if (enabled) {
      points.insert(point);
    } else {
      points.erase(point);
    }
  }

  std::array<std::uint32_t, static_cast<unsigned>(Register::kS0) + 32> registers{};
  std::array<std::uint8_t, 256> memory{};
  std::set<std::uint32_t> breakpoints;
  std::set<std::tuple<std::uint32_t, std::uint32_t, WatchKind>> watchpoints;
  std::deque<DebugStop> stops;
  bool killed = false;
  int resets = 0;
};

/// Hands over a debugger's bytes a few at a time, and then closes.
struct ScriptedLink : gdb::Link {
  std::optional<std::string> receive(bool /*wait*/) override {
    const std::size_t start = std::exchange(position, position + 7);
    return start < script.size() ? std::optional(script.substr(start, 7)) : std::nullopt;
  }
  void send(std::string_view bytes) override { sent += bytes; }

  std::string script;
  std::size_t position = 0;
  std::string sent;
};

}  // namespace srsim::test
