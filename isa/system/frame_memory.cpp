#include "srsim/isa/system/frame_memory.hpp"

#include <fmt/core.h>

#include <array>
#include <string_view>

namespace srsim {
namespace {

struct UseOfFrame {
  const char* action;
  FaultKind in_mpu;
  FaultKind on_bus;
};

/// In the order of FrameMemory::Use.
constexpr std::array<UseOfFrame, 3> kUsesOfFrame{
    {{"an exception's frame cannot be written to", FaultKind::kStackingForbidden,
      FaultKind::kStacking},
     {"an exception's frame cannot be read from", FaultKind::kUnstackingForbidden,
      FaultKind::kUnstacking},
     {"the floating-point context cannot be saved to", FaultKind::kLazySaveForbidden,
      FaultKind::kLazySave}}};

}  // namespace

std::optional<Fault> FrameMemory::check(Use use, Owner owner, std::uint32_t address,
                                        std::uint32_t size) const {
  const UseOfFrame& its = kUsesOfFrame[static_cast<std::size_t>(use)];
  const auto refusal = [&](FaultKind kind, std::string_view reason) {
    return Fault{kind, fmt::format("{} the stack at {:#010x}, {}", its.action, address, reason),
                 address};
  };
  const bool writes = use != Use::kUnstacking;
  const Mpu::Access access = writes ? Mpu::Access::kWrite : Mpu::Access::kRead;
  if (!mpu_.allows(address, size, access, owner)) {
    return refusal(its.in_mpu, mpu_.why_forbidden(address, access, owner.privileged));
  }
  const MappedMemory* memory = bus_.find_memory(address);
  if (memory == nullptr || bus_.find_memory(address + size - 1) != memory) {
    return refusal(its.on_bus, "which is not memory");
  }
  if (!(writes ? memory->spec.writable : memory->spec.readable)) {
    return refusal(its.on_bus, fmt::format("in '{}', which is not {}", memory->spec.name,
                                           writes ? "writable" : "readable"));
  }
  return std::nullopt;
}

void FrameMemory::copy(Use use, std::uint32_t address, std::span<std::uint32_t> words) {
  const std::span bytes(reinterpret_cast<std::uint8_t*>(words.data()), words.size_bytes());
  if (use == Use::kUnstacking) {
    bus_.read_memory(address, bytes);
  } else {
    bus_.write_memory(address, bytes);
  }
}

std::optional<Fault> FrameMemory::transfer(Use use, Owner owner, std::uint32_t address,
                                           std::span<std::uint32_t> words) {
  if (!check(use, owner, address, static_cast<std::uint32_t>(words.size_bytes()))) {
    copy(use, address, words);
    return std::nullopt;
  }
  for (std::uint32_t& word : words) {
    if (auto fault = check(use, owner, address, sizeof word)) {
      return fault;
    }
    copy(use, address, {&word, 1});
    address += sizeof word;
  }
  return std::nullopt;
}

}  // namespace srsim
