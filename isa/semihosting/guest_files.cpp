#include "srsim/isa/semihosting/guest_files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <limits>
#include <system_error>

#include "srsim/base/descriptor.hpp"
#include "srsim/isa/semihosting/file_watch.hpp"

namespace srsim::semihosting {
namespace {

class ConsoleInput : public OpenFile {
 public:
  explicit ConsoleInput(SemihostClient& client) : client_(client) {}
  std::size_t read(std::span<std::uint8_t> bytes) override {
    return client_.input({reinterpret_cast<char*>(bytes.data()), bytes.size()});
  }
  bool is_stream() const override { return true; }

 private:
  SemihostClient& client_;
};

class ConsoleOutput : public OpenFile {
 public:
  ConsoleOutput(SemihostClient& client, Stream stream) : client_(client), stream_(stream) {}
  std::size_t write(std::span<const std::uint8_t> bytes) override {
    client_.output(stream_, {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
    return bytes.size();
  }

 private:
  SemihostClient& client_;
  Stream stream_;
};

class FeatureFile : public OpenFile {
 public:
  std::size_t read(std::span<std::uint8_t> bytes) override {
    const std::size_t count = std::min(bytes.size(), kContents.size() - position_);
    std::copy_n(kContents.begin() + position_, count, bytes.begin());
    position_ += count;
    return count;
  }
  void seek(std::uint32_t position) override {
    if (position > kContents.size()) {
      throw Failure{EINVAL};
    }
    position_ = position;
  }
  std::uint32_t length() override { return kContents.size(); }

 private:
  static constexpr std::uint8_t kExitExtended = 1;
  static constexpr std::uint8_t kSeparateStandardError = 2;
  static constexpr std::array<std::uint8_t, 5> kContents = {'S', 'H', 'F', 'B',
                                                            kExitExtended | kSeparateStandardError};
  std::size_t position_ = 0;
};

class HostFile : public OpenFile {
 public:
  // The path has no links left in it. Without O_NONBLOCK, opening a pipe would wait.
  HostFile(const std::filesystem::path& path, int flags)
      : path_(path),
        descriptor_(Descriptor::open(path.c_str(), flags | O_NOFOLLOW | O_NONBLOCK, 0644)) {
    if (!descriptor_) {
      throw Failure{errno};
    }
    FileWatch::note_use(path);
  }

  std::size_t read(std::span<std::uint8_t> bytes) override {
    return checked(::read(descriptor_.get(), bytes.data(), bytes.size()));
  }
  std::size_t write(std::span<const std::uint8_t> bytes) override {
    const ssize_t count = ::write(descriptor_.get(), bytes.data(), bytes.size());
    if (const int error = errno; count < 0 && error != EBADF) {
      throw Failure{error, fmt::format("cannot write {}: {}", path_.string(),
                                       std::generic_category().message(error))};
    }
    return checked(count);
  }
  void seek(std::uint32_t position) override {
    checked(lseek(descriptor_.get(), position, SEEK_SET));
  }
  std::uint32_t length() override {
    struct stat status {};
    checked(fstat(descriptor_.get(), &status));
    if (status.st_size > std::numeric_limits<std::int32_t>::max()) {
      throw Failure{EOVERFLOW};
    }
    return static_cast<std::uint32_t>(status.st_size);
  }

 private:
  static std::size_t checked(std::int64_t result) {
    if (result < 0) {
      throw Failure{errno};
    }
    return static_cast<std::size_t>(result);
  }

  std::filesystem::path path_;
  Descriptor descriptor_;
};

}  // namespace

std::size_t OpenFile::read(std::span<std::uint8_t> /*bytes*/) { throw Failure{EBADF}; }
std::size_t OpenFile::write(std::span<const std::uint8_t> /*bytes*/) { throw Failure{EBADF}; }
void OpenFile::seek(std::uint32_t /*position*/) { throw Failure{ESPIPE}; }

std::unique_ptr<OpenFile> open_console(unsigned mode, SemihostClient& client) {
  if (mode < 4) {
    return std::make_unique<ConsoleInput>(client);
  }
  return std::make_unique<ConsoleOutput>(client, mode < 8 ? Stream::kOut : Stream::kError);
}

std::unique_ptr<OpenFile> open_feature_file(unsigned mode) {
  if (mode > 1) {
    throw Failure{EACCES};
  }
  return std::make_unique<FeatureFile>();
}

std::unique_ptr<OpenFile> open_host_file(const std::filesystem::path& path, unsigned mode) {
  constexpr std::array<int, 6> kFlags = {O_RDONLY,
                                         O_RDWR,
                                         O_WRONLY | O_CREAT | O_TRUNC,
                                         O_RDWR | O_CREAT | O_TRUNC,
                                         O_WRONLY | O_CREAT | O_APPEND,
                                         O_RDWR | O_CREAT | O_APPEND};
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) {
    throw Failure{EACCES, fmt::format("refused {}: it is a pipe or a device", path.string())};
  }
  return std::make_unique<HostFile>(path, kFlags[mode / 2]);
}

}  // namespace srsim::semihosting
