#pragma once

#include <filesystem>

namespace srsim::semihosting {

/// Notices when any guest of this process opens a file or renames one to it, so that the process
/// does not go on to replace it. It changes nothing that a guest sees. Threads may share one.
class FileWatch {
 public:
  /// Both paths are absolute, and have no links in them.
  explicit FileWatch(std::filesystem::path path);
  static void note_use(const std::filesystem::path& path);

  FileWatch(const FileWatch&) = delete;
  FileWatch& operator=(const FileWatch&) = delete;
  ~FileWatch();

  bool was_used() const;

 private:
  std::filesystem::path path_;
  bool used_ = false;
};

}  // namespace srsim::semihosting
