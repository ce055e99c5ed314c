#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/memmap/map.hpp"

namespace srsim {

struct NamedRegister {
  std::uint32_t offset = 0;
  std::uint32_t size = 4;
  std::string name;
};

/// The registers in one device's window: its own, and those of the map's SVD file. A stub takes
/// the vendor's name where both have one, and any other device its own.
class RegisterNames {
 public:
  RegisterNames(const DeviceSpec& device, const std::vector<RegisterInfo>& own, const Svd* svd);

  /// "" if no register holds the offset.
  std::string_view find(std::uint32_t offset) const;
  /// By offset, with one register at each.
  const std::vector<NamedRegister>& all() const { return registers_; }

 private:
  std::vector<NamedRegister> registers_;
};

}  // namespace srsim
