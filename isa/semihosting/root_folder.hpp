#pragma once

#include <filesystem>
#include <string>

namespace srsim::semihosting {

/// Turns a guest's file names into host paths, and keeps them inside one folder.
class RootFolder {
 public:
  /// Throws Error if `folder` is none.
  explicit RootFolder(const std::filesystem::path& folder);

  /// The file that `name` leads to, through any links. It need not exist. Throws Failure.
  std::filesystem::path file(const std::string& name) const;
  /// The folder entry itself, even if it is a link: what removing or renaming acts on.
  std::filesystem::path entry(const std::string& name) const;

 private:
  std::filesystem::path locate(const std::filesystem::path& path, const std::string& name) const;

  std::filesystem::path folder_;
};

}  // namespace srsim::semihosting
