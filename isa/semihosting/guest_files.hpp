#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "srsim/isa/semihosting/semihost.hpp"

namespace srsim::semihosting {

/// Ends a call that cannot be done. The guest gets `number` as its errno.
struct Failure {
  int number = 0;
  /// For the user, if the cause is more than the guest's own business.
  std::string warning{};
};

/// What a guest's handle stands for. Each of these may throw Failure.
class OpenFile {
 public:
  virtual ~OpenFile() = default;
  /// Both return how many bytes they moved.
  virtual std::size_t read(std::span<std::uint8_t> bytes);
  virtual std::size_t write(std::span<const std::uint8_t> bytes);
  virtual void seek(std::uint32_t position);
  virtual std::uint32_t length() { return 0; }
  /// True if a read returns what has come so far, and another might wait.
  virtual bool is_stream() const { return false; }
};

/// `mode` is SYS_OPEN's: 0 to 11, for r, rb, r+, r+b, and the same with w and with a.
std::unique_ptr<OpenFile> open_console(unsigned mode, SemihostClient& client);
std::unique_ptr<OpenFile> open_feature_file(unsigned mode);
std::unique_ptr<OpenFile> open_host_file(const std::filesystem::path& path, unsigned mode);

}  // namespace srsim::semihosting
