#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace srsim {

/// The names under which the processor's own peripherals appear in traces and results.
inline constexpr std::array<std::string_view, 3> kCoreDeviceNames{"itm", "dwt", "scs"};

/// A register, or a numbered row of `count` of them.
struct CoreRegisterName {
  std::uint32_t offset;
  std::string_view name;
  std::uint32_t count = 1;
};

/// A peripheral of the processor itself, with 4 KiB of word-wide registers.
class CoreDevice {
 public:
  virtual ~CoreDevice() = default;
  /// Has no side effect. Nothing for a register that is not modelled.
  virtual std::optional<std::uint32_t> peek(std::uint32_t offset, std::uint64_t cycle) const = 0;
  /// The side effect of a read.
  virtual void was_read(std::uint32_t /*offset*/, std::uint64_t /*cycle*/) {}
  /// `lanes` has the bits that are written. False for a register that is not modelled.
  virtual bool write(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
                     std::uint64_t cycle) = 0;
  virtual std::span<const CoreRegisterName> names() const = 0;
  /// Unprivileged code may reach only these.
  virtual bool is_public(std::uint32_t /*offset*/) const { return false; }

  /// "" if it has none.
  std::string name_at(std::uint32_t offset) const {
    for (const CoreRegisterName& row : names()) {
      if (const std::uint32_t index = (offset - row.offset) / 4; index < row.count) {
        return std::string(row.name) + (row.count > 1 ? std::to_string(index) : "");
      }
    }
    return "";
  }

 protected:
  static void merge(std::uint32_t& word, std::uint32_t value, std::uint32_t lanes) {
    word = (word & ~lanes) | (value & lanes);
  }
};

}  // namespace srsim
