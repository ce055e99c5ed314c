#include "srsim/isa/run/poll_watch.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace srsim {
namespace {

bool is_stub(const MappedDevice& device) { return device.spec.type == "stub"; }

}  // namespace

PollWatch::PollWatch(Bus& bus) : bus_(bus) {
  bus.watch_transfers([this](const MappedDevice& device, const Transfer& transfer) {
    if (!transfer.is_write && !device.is_in_core()) {
      record(device, transfer);
    }
  });
}

void PollWatch::record(const MappedDevice& device, const Transfer& read) {
  constexpr std::size_t kMostAddresses = 4096;
  if (streaks_.size() > kMostAddresses) {
    streaks_.clear();
  }
  Streak& streak = streaks_[read.address];
  // A device that works may rightly give one answer to each of many requests.
  const bool was_asked_anew = !is_stub(device) && streak.device_writes != device.writes;
  if (streak.reads == 0 || streak.value != read.value || was_asked_anew) {
    streak = {&device, device.writes, read.value, 0, read.cycle, 0};
  }
  ++streak.reads;
  streak.longest_gap = std::max(streak.longest_gap, read.cycle - streak.last_cycle);
  streak.last_cycle = read.cycle;
}

std::string PollWatch::describe(std::uint64_t now) const {
  constexpr std::uint64_t kLeastReads = 8;
  const auto reads_if_polled = [now](const auto& entry) {
    const Streak& streak = entry.second;
    const bool goes_on = now <= streak.last_cycle + 2 * streak.longest_gap;
    return goes_on && streak.reads >= kLeastReads ? streak.reads : 0;
  };
  const auto most = std::ranges::max_element(streaks_, {}, reads_if_polled);
  if (most == streaks_.end() || reads_if_polled(*most) == 0) {
    return "";
  }
  const auto& [address, streak] = *most;
  const DeviceSpec& device = streak.device->spec;
  const std::string_view name = bus_.register_name(*streak.device, address);
  return fmt::format(
      "it is polling {}{} at {:#010x}, {} stays {:#010x}", device.name,
      name.empty() ? fmt::format("+{:#x}", address - device.base) : "." + std::string(name),
      address, is_stub(*streak.device) ? "a stub's register that" : "which", streak.value);
}

}  // namespace srsim
