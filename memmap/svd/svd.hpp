#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace srsim {

struct SvdRegister {
  /// With the clusters that hold it: "CR", "STREAM[2].NDTR".
  std::string name;
  std::uint32_t address = 0;
  std::uint32_t size = 4;  // bytes
};

struct SvdPeripheral {
  std::string name;
  std::uint32_t base = 0;
  /// Bytes from the base to the end of its last address block or register.
  std::uint64_t size = 0;
  std::vector<SvdRegister> registers{};
};

/// What a CMSIS-SVD file says of names and addresses, with arrays and derivations expanded.
struct Svd {
  std::filesystem::path file;
  std::vector<SvdPeripheral> peripherals;
};

/// `file` only names the bytes. Throws Error with the line and the cause.
Svd parse_svd(std::string_view bytes, const std::filesystem::path& file);

}  // namespace srsim
