#include "srsim/plugin/host/register_layout.hpp"

#include <fmt/core.h>

#include <set>

#include "srsim/base/names.hpp"
#include "srsim/base/text.hpp"
#include "srsim/plugin/error.hpp"
#include "srsim/plugin/host/c_structs.hpp"

namespace srsim {

RegisterLayout::RegisterLayout(const DeviceSettings& settings) {
  for (const auto& [name, offset] : settings.register_offsets) {
    if (!listed_by_lower_name_.emplace(lower_case(name), listed_.size()).second) {
      throw OptionError(name + ".offset", "the register is listed twice, in different spellings");
    }
    listed_.push_back({name, offset});
  }
}

std::uint32_t RegisterLayout::add(const srsim_register& description) {
  RegisterInfo entry{text_of(description.name),
                     description.offset,
                     (description.flags & SRSIM_READABLE) != 0,
                     (description.flags & SRSIM_WRITABLE) != 0,
                     description.reset,
                     text_of(description.description),
                     (description.flags & SRSIM_READ_HAS_EFFECT) != 0};
  for (const srsim_field& field : widened(description.fields, description.field_count)) {
    entry.fields.push_back(
        {text_of(field.name), field.low_bit, field.width, text_of(field.description)});
  }
  declared_names_.push_back(entry.name);
  if (const auto found = listed_by_lower_name_.find(lower_case(entry.name));
      found != listed_by_lower_name_.end()) {
    listed_[found->second].claimed = true;
    entry.offset = listed_[found->second].offset;
  }
  if (entry.readable || entry.writable) {
    by_offset_.emplace(entry.offset, entry);
  }
  return entry.offset;
}

std::vector<RegisterInfo> RegisterLayout::finish(const std::string& type,
                                                 std::uint32_t window_size) const {
  for (const Listed& entry : listed_) {
    if (!entry.claimed) {
      throw OptionError(entry.name + ".offset",
                        unknown_name_message(type + " register", entry.name, declared_names_));
    }
  }
  std::vector<RegisterInfo> registers;
  std::set<std::string> names;
  for (const auto& [offset, entry] : by_offset_) {
    if (entry.name.empty() || !names.insert(lower_case(entry.name)).second) {
      refuse(type, entry, "has no name of its own");
    }
    for (const FieldInfo& field : entry.fields) {
      if (field.width == 0 || std::uint64_t{field.low_bit} + field.width > 32) {
        refuse(type, entry, fmt::format("has a field, {}, outside its 32 bits", field.name));
      }
    }
    if (offset % 4 != 0) {
      refuse(type, entry, "is not at a multiple of 4");
    }
    if (std::uint64_t{offset} + 4 > window_size) {
      const std::string cause = fmt::format("lies outside the device's 0x{:X} bytes", window_size);
      if (find_listed(entry.name) == nullptr) {
        throw OptionError("size",
                          fmt::format("register {} at 0x{:X} {}", entry.name, offset, cause));
      }
      refuse(type, entry, cause);
    }
    if (!registers.empty() && registers.back().offset == offset) {
      const bool moved = find_listed(entry.name) != nullptr;
      refuse(type, moved ? entry : registers.back(),
             "collides with " + (moved ? registers.back() : entry).name);
    }
    registers.push_back(entry);
  }
  return registers;
}

const RegisterLayout::Listed* RegisterLayout::find_listed(const std::string& name) const {
  const auto found = listed_by_lower_name_.find(lower_case(name));
  return found != listed_by_lower_name_.end() ? &listed_[found->second] : nullptr;
}

void RegisterLayout::refuse(const std::string& type, const RegisterInfo& entry,
                            const std::string& cause) const {
  const std::string message =
      fmt::format("register {} at 0x{:X} {}", entry.name, entry.offset, cause);
  if (const Listed* listed = find_listed(entry.name)) {
    throw OptionError(listed->name + ".offset", message);
  }
  throw Error(fmt::format("device type '{}'", type), message);
}

}  // namespace srsim
