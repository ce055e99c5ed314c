#include "srsim/isa/semihosting/root_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

#include "srsim/base/error.hpp"
#include "srsim/isa/semihosting/guest_files.hpp"

namespace srsim::semihosting {

namespace fs = std::filesystem;

RootFolder::RootFolder(const fs::path& folder) {
  std::error_code error;
  folder_ = fs::canonical(folder, error);
  if (error || !fs::is_directory(folder_, error)) {
    throw Error(folder, "cannot be the root of the guest's files: " +
                            (error ? error.message() : "it is not a directory"));
  }
}

/// Resolves all of `path` but its last name, and checks where that leads.
fs::path RootFolder::locate(const fs::path& path, const std::string& name) const {
  const fs::path last = path.filename();
  const bool names_folder = last.empty() || last == "." || last == "..";
  const fs::path parent = names_folder ? path : path.parent_path();
  std::error_code error;
  fs::path resolved = fs::canonical(parent, error);
  if (error) {
    // Only to choose the errno, so that the guest cannot learn what exists outside.
    std::error_code ignored;
    resolved = fs::weakly_canonical(parent, ignored);
  }
  if (!resolved.empty() && std::ranges::mismatch(folder_, resolved).in1 != folder_.end()) {
    throw Failure{EACCES,
                  fmt::format("refused '{}': it is outside the root folder, {} (see --root)", name,
                              folder_.string())};
  }
  if (error) {
    throw Failure{error.value()};
  }
  if (names_folder) {
    throw Failure{EISDIR};
  }
  return resolved / last;
}

fs::path RootFolder::entry(const std::string& name) const {
  if (name.empty()) {
    throw Failure{ENOENT};
  }
  return locate(folder_ / name, name);
}

fs::path RootFolder::file(const std::string& name) const {
  constexpr int kMostLinks = 40;
  fs::path path = entry(name);
  for (int links = 0; links < kMostLinks; ++links) {
    std::error_code not_a_link;
    const fs::path target = fs::read_symlink(path, not_a_link);
    if (not_a_link) {
      return path;
    }
    path = locate(path.parent_path() / target, name);
  }
  throw Failure{ELOOP};
}

}  // namespace srsim::semihosting
