#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

#include "srsim/isa/semihosting/guest_files.hpp"
#include "srsim/isa/semihosting/request.hpp"
#include "srsim/isa/semihosting/root_folder.hpp"

namespace srsim::semihosting {

/// The operations on files and handles. Each returns the guest's r0, or throws Failure.
class FileService {
 public:
  static constexpr std::size_t kMaxOpenFiles = 256;

  FileService(const std::filesystem::path& root, SemihostClient& client)
      : root_(root), client_(client) {}

  std::uint32_t open(const Request& request);
  std::uint32_t close(const Request& request);
  /// These two keep in `remaining` the bytes not moved, which is r0 even if they fail.
  void read(const Request& request, std::uint32_t& remaining);
  void write(const Request& request, std::uint32_t& remaining);
  std::uint32_t seek(const Request& request);
  std::uint32_t remove(const Request& request) const;
  std::uint32_t rename(const Request& request) const;

  /// The file whose handle is the request's first field.
  OpenFile& file(const Request& request);

 private:
  RootFolder root_;
  SemihostClient& client_;
  std::vector<std::unique_ptr<OpenFile>> files_;  // handle 1 first
};

}  // namespace srsim::semihosting
