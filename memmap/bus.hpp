#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "srsim/memmap/address_index.hpp"
#include "srsim/memmap/map.hpp"
#include "srsim/plugin/device_instance.hpp"

namespace srsim {

/// What the bus needs from the processor. None of these throws.
class BusHost {
 public:
  virtual ~BusHost() = default;
  virtual void warn(std::string_view device, std::string_view text) = 0;
  /// Called when the level changes. It is high while any device on that input drives it.
  virtual void set_interrupt(unsigned irq, bool level) = 0;
  /// `Bus::next_event` has a new value. Not called while the bus is being made.
  virtual void events_changed() = 0;
  /// `Bus::write_memory` changed these bytes, which may be code. Called for each alias too.
  virtual void memory_changed(std::uint32_t address, std::uint32_t size) = 0;
  virtual void console_write(std::string_view text) = 0;
  virtual std::optional<std::uint8_t> console_read() = 0;
  virtual bool console_ready() = 0;
};

struct MappedMemory {
  MemorySpec spec;
  /// Aligned to a host page, zero at first, and paid for only when touched. Aliases share it.
  std::uint8_t* bytes = nullptr;
};

struct MappedDevice {
  DeviceSpec spec;
  std::unique_ptr<DeviceInstance> instance;
};

/// Owns a map's memory and devices, and routes addresses to them.
class Bus {
 public:
  /// Throws Error if a device cannot be made.
  Bus(const Map& map, std::optional<std::uint64_t> seed, BusHost& host);
  Bus(const Bus&) = delete;
  Bus& operator=(const Bus&) = delete;
  ~Bus();

  /// In the map's order. They never move.
  std::span<const MappedMemory> memories() const;
  std::span<MappedDevice> devices();

  const MappedMemory* find_memory(std::uint32_t address) const {
    return memory_index_.find(address);
  }
  MappedDevice* find_device(std::uint32_t address) { return device_index_.find(address); }
  /// The register that holds `address`, by the device or the map's SVD file, or "".
  /// The text lives as long as the bus.
  std::string_view register_name(const MappedDevice& device, std::uint32_t address) const;

  /// These ignore access rights and never reach a device. False, with nothing done, if any byte
  /// lies outside memory.
  bool read_memory(std::uint32_t address, std::span<std::uint8_t> bytes) const;
  bool write_memory(std::uint32_t address, std::span<const std::uint8_t> bytes);

  /// The earliest cycle at which a device wants to be called, or kNever.
  std::uint64_t next_event() const { return next_event_; }
  /// Calls each device whose time has come, earliest first, with the cycle that it asked for.
  void run_events(std::uint64_t now);

 private:
  class Port;
  struct State;

  void update_next_event();

  AddressIndex<const MappedMemory> memory_index_;
  AddressIndex<MappedDevice> device_index_;
  std::uint64_t next_event_ = kNever;
  std::unique_ptr<State> state_;
};

}  // namespace srsim
