#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "srsim/memmap/bus.hpp"
#include "srsim/plugin/sdk/device.hpp"

namespace srsim {

/// A peripheral of the processor itself. It declares its registers as any device does, but takes
/// every access: one to a part of a register is made to the whole, in the lanes of `written_bits`;
/// a register that is not writable ignores writes; and one that is not there warns.
class CoreDevice : public sdk::Device {
 public:
  CoreDevice(sdk::Host host, std::uint32_t base) : Device(host), base_(base) {}

  const char* read(sdk::Access& access) override;
  const char* write(sdk::Access& access) override;
  const char* peek(sdk::Access& access) override;

  using Device::add;
  /// `count` registers side by side, with their numbers after their name.
  void add_row(const std::string& name, std::uint32_t offset, std::uint32_t count,
               const std::string& description,
               const std::function<void(sdk::Register&, std::uint32_t number)>& define);
  void add_constant(std::string name, std::uint32_t offset, std::string description,
                    std::uint32_t value);
  /// It holds what is written to its `writable` bits, and then calls `after_write`.
  sdk::Register& add_plain(std::string name, std::uint32_t offset, std::string description,
                           std::uint32_t& word, std::uint32_t writable,
                           const std::function<void(std::uint32_t value)>& after_write = nullptr);
  /// It has a name in traces and warnings, and is otherwise not there.
  sdk::Register& add_unmodelled(const std::string& name, std::uint32_t offset);
  /// Offsets up to `end` that read 0 and ignore writes, with no warning.
  void reserve(std::uint32_t offset, std::uint32_t end) { reserved_.emplace_back(offset, end); }

  /// Those of the write under way. Its value has no others.
  std::uint32_t written_bits() const { return written_bits_; }
  void merge(std::uint32_t& word, const sdk::Access& access, std::uint32_t writable = ~0U) const {
    word = (word & ~(written_bits_ & writable)) | (access.value & writable);
  }

 private:
  void warn_unmodelled(const std::string& name, std::uint32_t offset) const;

  std::uint32_t base_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> reserved_;
  std::uint32_t written_bits_ = 0;
};

/// Puts a `Model`, made from a host, its base and `parts`, on the bus.
template <typename Model, typename... Parts>
void attach_core_device(Bus& bus, std::string_view name, std::uint32_t base, std::uint32_t size,
                        const std::function<bool(const Transfer&)>& admits, Parts&... parts) {
  const auto unused = [](const srsim_host*) -> void* { return nullptr; };
  DeviceSpec spec{.name = std::string(name),
                  .type = "core",
                  .base = base,
                  .size = size,
                  .irq = {},
                  .settings = {}};
  spec.loaded_type.emplace(sdk::Type<Model>("core", "A peripheral of the processor", size, unused));
  bus.attach(
      std::move(spec),
      [&](const srsim_host* host) {
        return new sdk::Adapter<Model>(sdk::Host(*host), base, parts...);
      },
      admits);
}

}  // namespace srsim
