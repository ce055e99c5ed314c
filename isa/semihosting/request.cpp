#include "srsim/isa/semihosting/request.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <climits>

#include "srsim/isa/elf/guest_memory.hpp"
#include "srsim/isa/semihosting/guest_files.hpp"

namespace srsim::semihosting {

void Request::require(std::uint32_t address, std::uint32_t size) const {
  if (const std::uint32_t mapped = mapped_length(bus_, address, size); mapped != size) {
    throw Failure{EFAULT, fmt::format("bad pointer {:#010x}: there is no memory at {:#010x}",
                                      address, address + mapped)};
  }
}

void Request::read(std::uint32_t address, std::span<std::uint8_t> bytes) const {
  require(address, static_cast<std::uint32_t>(bytes.size()));
  bus_.read_memory(address, bytes);
}

void Request::write(std::uint32_t address, std::span<const std::uint8_t> bytes) const {
  require(address, static_cast<std::uint32_t>(bytes.size()));
  bus_.write_memory(address, bytes);
}

void Request::write_word(std::uint32_t address, std::uint32_t value) const {
  std::array<std::uint8_t, 4> bytes{};
  store_little_endian_word(bytes.data(), value);
  write(address, bytes);
}

std::uint32_t Request::field(unsigned index) const {
  std::array<std::uint8_t, 4> bytes{};
  require(parameter_, 4 * (index + 1));
  read(parameter_ + 4 * index, bytes);
  return little_endian_word(bytes.data());
}

void Request::set_field(unsigned index, std::uint32_t value) const {
  write_word(parameter_ + 4 * index, value);
}

std::string Request::file_name(unsigned address_field, unsigned length_field) const {
  const std::uint32_t address = field(address_field);
  // The name ends at its NUL. Guests count the length with it and without, so it is only a bound.
  if (field(length_field) >= PATH_MAX) {
    throw Failure{ENAMETOOLONG};
  }
  std::string name = read_text(address);
  if (name.size() > field(length_field) && !name.starts_with(':')) {
    throw Failure{EINVAL, "the file name is longer than the length given with it"};
  }
  return name;
}

std::string Request::read_text(std::uint32_t address) const {
  std::string text;
  for (std::uint32_t length = 1;; ++length) {
    std::uint8_t byte = 0;
    require(address, length);
    read(address + length - 1, {&byte, 1});
    if (byte == 0) {
      return text;
    }
    text += static_cast<char>(byte);
  }
}

void Request::write_text(std::uint32_t address, const std::string& text) const {
  write(address, {reinterpret_cast<const std::uint8_t*>(text.c_str()), text.size() + 1});
}

}  // namespace srsim::semihosting
