#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace srsim::test {

std::filesystem::path source_dir();
std::filesystem::path binary_dir();
inline std::filesystem::path srsim_program() { return binary_dir() / "srsim"; }
inline std::filesystem::path workload(const std::string& name) {
  return binary_dir() / "workloads" / (name + ".elf");
}

/// A new empty folder, removed when the test program ends.
std::filesystem::path scratch_dir();
/// Writes `name` in a new scratch folder.
std::filesystem::path scratch_file(const std::string& name, std::string_view contents);

void write_file(const std::filesystem::path& path, std::string_view contents);
std::string read_file(const std::filesystem::path& path);

}  // namespace srsim::test
