#pragma once

#include <cstdint>
#include <span>

#include "srsim/isa/unicorn/cpu.hpp"

namespace srsim {

/// A processor with two pages of memory and nothing else, for trying Unicorn out.
class ScratchBoard final : BusHost {
 public:
  static constexpr std::uint32_t kDataAddress = 0x20000000;

  /// The code goes to address 0.
  explicit ScratchBoard(std::span<const std::uint16_t> code) {
    bus.write_memory(0, {reinterpret_cast<const std::uint8_t*>(code.data()), code.size_bytes()});
  }

  Bus bus{map(), std::nullopt, *this};
  Cpu cpu{CpuModel::kCortexM4F, bus};

 private:
  static Map map() {
    Map board;
    for (const std::uint32_t base : {0U, kDataAddress}) {
      MemorySpec& memory = board.memory.emplace_back();
      memory.name = base == 0 ? "code" : "data";
      memory.base = base;
      memory.size = kPageSize;
    }
    return board;
  }

  void warn(std::string_view /*device*/, std::string_view /*text*/) override {}
  void set_interrupt(unsigned /*irq*/, bool /*level*/) override {}
  void events_changed(std::uint64_t /*next_event*/) override {}
  void console_write(std::string_view /*text*/) override {}
  std::optional<std::uint8_t> console_read() override { return std::nullopt; }
  bool console_ready() override { return true; }
};

}  // namespace srsim
