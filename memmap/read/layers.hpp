#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "srsim/memmap/read/tree.hpp"

namespace srsim::maps {

/// A map laid over all that it extends, in the shape that `read_document` gives.
struct Layered {
  YamlNode root;
  std::vector<std::filesystem::path> files;

  YamlNode& cpu() { return *root.find("cpu"); }
  YamlNode& memory() { return *root.find("memory"); }
  YamlNode& devices() { return *root.find("devices"); }
};

Layered load_layers(const std::string& name_or_path);
Layered parse_layers(std::string_view bytes, const std::string& name);

/// True if the entry is weak. What a later layer changed is wanted, and so no longer gives way.
bool gives_way(const YamlNode& entry);

/// Lays one entry over a table of memory regions or of devices: changes, adds or removes it.
/// A region's aliases are removed with it.
void override_entry(YamlNode& entries, YamlNode entry);

/// Lays `NAME.KEY=VALUE` over the map.
void apply_override(Layered& map, const std::string& assignment);

std::vector<std::string> keys_of(const YamlNode& table);

}  // namespace srsim::maps
