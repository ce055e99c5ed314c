#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "srsim/plugin/device_instance.hpp"
#include "srsim/plugin/sdk/device.h"

namespace srsim {

/// Joins the registers that a device declares with the offsets that a map gives them.
class RegisterLayout {
 public:
  struct Listed {
    std::string name;
    std::uint32_t offset = 0;
    bool claimed = false;
  };

  /// Throws OptionError if the map lists a register twice.
  explicit RegisterLayout(const DeviceSettings& settings);

  const std::vector<Listed>& listed() const { return listed_; }
  /// Returns the register's offset.
  std::uint32_t add(const srsim_register& description);
  /// The registers by offset. Throws OptionError if the map names an unknown register, or puts one
  /// off a word, outside the window or upon another; and Error if the device does so itself.
  std::vector<RegisterInfo> finish(const std::string& type, std::uint32_t window_size) const;

 private:
  const Listed* find_listed(const std::string& name) const;
  [[noreturn]] void refuse(const std::string& type, const RegisterInfo& entry,
                           const std::string& cause) const;

  std::vector<Listed> listed_;
  std::map<std::string, std::size_t> listed_by_lower_name_;
  std::vector<std::string> declared_names_;
  std::multimap<std::uint32_t, RegisterInfo> by_offset_;
};

}  // namespace srsim
