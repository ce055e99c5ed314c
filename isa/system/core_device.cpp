#include "srsim/isa/system/core_device.hpp"

#include <fmt/core.h>

namespace srsim {
namespace {

unsigned lowest_bit_of(const sdk::Access& access) { return access.offset % 4 * 8; }

sdk::Access whole_word_of(const sdk::Access& access) {
  return {sizeof access,
          access.offset & ~3U,
          4,
          access.value << lowest_bit_of(access),
          access.cycle,
          0};
}

}  // namespace

const char* CoreDevice::read(sdk::Access& access) {
  sdk::Access word = whole_word_of(access);
  if (Device::read(word) != nullptr) {
    warn_unmodelled("", word.offset);
  }
  access.value = word.value >> lowest_bit_of(access);
  return nullptr;
}

const char* CoreDevice::write(sdk::Access& access) {
  sdk::Access word = whole_word_of(access);
  written_bits_ = ~0U >> (32 - 8 * access.size) << lowest_bit_of(access);
  if (Device::write(word) != nullptr && registers().find(word.offset) == nullptr) {
    warn_unmodelled("", word.offset);
  }
  return nullptr;
}

const char* CoreDevice::peek(sdk::Access& access) {
  sdk::Access word = whole_word_of(access);
  Device::peek(word);
  access.value = word.value >> lowest_bit_of(access);
  return nullptr;
}

void CoreDevice::warn_unmodelled(const std::string& name, std::uint32_t offset) const {
  for (const auto& [first, end] : reserved_) {
    if (first <= offset && offset < end) {
      return;
    }
  }
  host().warn(
      fmt::format(
          "the core's register {}{}at {:#010x} is not modelled: it reads 0 and ignores writes",
          name, name.empty() ? "" : " ", base_ + offset)
          .c_str());
}

void CoreDevice::add_row(const std::string& name, std::uint32_t offset, std::uint32_t count,
                         const std::string& description,
                         const std::function<void(sdk::Register&, std::uint32_t)>& define) {
  for (std::uint32_t number = 0; number < count; ++number) {
    define(add(name + std::to_string(number), offset + 4 * number, description), number);
  }
}

void CoreDevice::add_constant(std::string name, std::uint32_t offset, std::string description,
                              std::uint32_t value) {
  add(std::move(name), offset, std::move(description)).on_read([value] { return value; });
}

sdk::Register& CoreDevice::add_plain(std::string name, std::uint32_t offset,
                                     std::string description, std::uint32_t& word,
                                     std::uint32_t writable,
                                     const std::function<void(std::uint32_t)>& after_write) {
  return add(std::move(name), offset, std::move(description))
      .on_read([&word] { return word; })
      .on_write([this, &word, writable, after_write](sdk::Access& access) {
        merge(word, access, writable);
        if (after_write) {
          after_write(access.value);
        }
      });
}

sdk::Register& CoreDevice::add_unmodelled(const std::string& name, std::uint32_t offset) {
  const auto warn = [this, name](sdk::Access& access) {
    warn_unmodelled(name, access.offset);
    return 0U;
  };
  return add(name, offset, "Not modelled").on_read([] { return 0U; }, warn).on_write(warn);
}

}  // namespace srsim
