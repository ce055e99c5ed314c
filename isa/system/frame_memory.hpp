#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "srsim/isa/mpu/mpu.hpp"
#include "srsim/isa/system/fault.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

/// Moves the words of exception frames, with the rights of the code that a frame belongs to.
class FrameMemory {
 public:
  enum class Use { kStacking, kUnstacking, kLazySave };
  using Owner = Mpu::Mode;

  FrameMemory(Bus& bus, const Mpu& mpu) : bus_(bus), mpu_(mpu) {}

  /// From the lowest word up to the first that faults.
  std::optional<Fault> transfer(Use use, Owner owner, std::uint32_t address,
                                std::span<std::uint32_t> words);

 private:
  std::optional<Fault> check(Use use, Owner owner, std::uint32_t address, std::uint32_t size) const;
  void copy(Use use, std::uint32_t address, std::span<std::uint32_t> words);

  Bus& bus_;
  const Mpu& mpu_;
};

}  // namespace srsim
