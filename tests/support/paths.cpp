#include "support/paths.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace srsim::test {
namespace {

std::filesystem::path make_folder_in(const std::filesystem::path& parent) {
  std::string pattern = parent / "srsim-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::runtime_error("cannot create " + pattern);
  }
  return pattern;
}

struct ScratchRoot {
  std::filesystem::path path = make_folder_in(std::filesystem::temp_directory_path());
  ~ScratchRoot() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
};

}  // namespace

std::filesystem::path source_dir() { return SRSIM_SOURCE_DIR; }
std::filesystem::path binary_dir() { return SRSIM_BINARY_DIR; }

std::filesystem::path scratch_dir() {
  static const ScratchRoot root;
  return make_folder_in(root.path);
}

std::filesystem::path scratch_file(const std::string& name, std::string_view contents) {
  std::filesystem::path path = scratch_dir() / name;
  write_file(path, contents);
  return path;
}

void write_file(const std::filesystem::path& path, std::string_view contents) {
  if (!(std::ofstream(path, std::ios::binary) << contents)) {
    throw std::runtime_error("cannot write " + path.string());
  }
}

std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw std::runtime_error("cannot read " + path.string());
  }
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

}  // namespace srsim::test
