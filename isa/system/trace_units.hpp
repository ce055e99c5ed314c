#pragma once

#include "srsim/isa/report/console.hpp"
#include "srsim/isa/report/warnings.hpp"
#include "srsim/isa/system/core_device.hpp"

namespace srsim {

/// The DWT's cycle counter.
class Dwt final : public CoreDevice {
 public:
  Dwt(Warnings& warnings, const std::uint32_t& demcr) : warnings_(warnings), demcr_(demcr) {}

  std::optional<std::uint32_t> peek(std::uint32_t offset, std::uint64_t cycle) const override;
  void was_read(std::uint32_t offset, std::uint64_t cycle) override;
  bool write(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
             std::uint64_t cycle) override;
  std::span<const CoreRegisterName> names() const override;

 private:
  bool counting() const { return (control_ & 1) != 0; }
  std::uint32_t count_at(std::uint64_t cycle) const;

  Warnings& warnings_;
  const std::uint32_t& demcr_;
  std::uint32_t control_ = 0;
  std::uint32_t count_ = 0;
  std::uint64_t counted_until_ = 0;
};

/// The ITM, as a debug probe leaves it: enabled, with port 0 on the console.
class Itm final : public CoreDevice {
 public:
  explicit Itm(Console& console) : console_(console) {}

  std::optional<std::uint32_t> peek(std::uint32_t offset, std::uint64_t cycle) const override;
  bool write(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
             std::uint64_t cycle) override;
  std::span<const CoreRegisterName> names() const override;
  bool is_public(std::uint32_t /*offset*/) const override { return true; }

 private:
  Console& console_;
  std::uint32_t enabled_ports_ = 1;
  std::uint32_t privilege_ = 0;
  std::uint32_t control_ = 1;
};

}  // namespace srsim
