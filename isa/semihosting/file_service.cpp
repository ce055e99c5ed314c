#include "srsim/isa/semihosting/file_service.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include "srsim/isa/semihosting/file_watch.hpp"

namespace srsim::semihosting {
namespace {

constexpr std::uint32_t kChunkBytes = 64 * 1024;

std::uint32_t zero_or_errno(int result) {
  if (result != 0) {
    throw Failure{errno};
  }
  return 0;
}

}  // namespace

OpenFile& FileService::file(const Request& request) {
  const std::uint32_t index = request.field(0) - 1;
  if (index >= files_.size() || !files_[index]) {
    throw Failure{EBADF};
  }
  return *files_[index];
}

std::uint32_t FileService::open(const Request& request) {
  constexpr std::uint32_t kModes = 12;
  const std::string name = request.file_name(0, 2);
  const std::uint32_t mode = request.field(1);
  if (mode >= kModes) {
    throw Failure{EINVAL};
  }
  const auto index =
      static_cast<std::uint32_t>(std::find(files_.begin(), files_.end(), nullptr) - files_.begin());
  if (index == kMaxOpenFiles) {
    throw Failure{EMFILE, fmt::format("the guest has {} files open, the limit", kMaxOpenFiles)};
  }
  files_.resize(std::max<std::size_t>(files_.size(), index + 1));
  if (name == ":tt") {
    files_[index] = open_console(mode, client_);
  } else if (name == ":semihosting-features") {
    files_[index] = open_feature_file(mode);
  } else {
    files_[index] = open_host_file(root_.file(name), mode);
  }
  return index + 1;
}

std::uint32_t FileService::close(const Request& request) {
  file(request);
  files_[request.field(0) - 1].reset();
  return 0;
}

void FileService::read(const Request& request, std::uint32_t& remaining) {
  remaining = request.field(2);
  OpenFile& source = file(request);
  std::uint32_t address = request.field(1);
  request.require(address, remaining);
  std::vector<std::uint8_t> chunk;
  while (remaining != 0) {
    chunk.resize(std::min(remaining, kChunkBytes));
    const auto count = static_cast<std::uint32_t>(source.read(chunk));
    if (count == 0) {
      return;
    }
    request.write(address, {chunk.data(), count});
    address += count;
    remaining -= count;
    if (source.is_stream()) {
      return;
    }
  }
}

void FileService::write(const Request& request, std::uint32_t& remaining) {
  remaining = request.field(2);
  OpenFile& sink = file(request);
  std::uint32_t address = request.field(1);
  request.require(address, remaining);
  std::vector<std::uint8_t> chunk;
  while (remaining != 0) {
    chunk.resize(std::min(remaining, kChunkBytes));
    request.read(address, chunk);
    const auto count = static_cast<std::uint32_t>(sink.write(chunk));
    if (count == 0) {
      return;
    }
    address += count;
    remaining -= count;
  }
}

std::uint32_t FileService::seek(const Request& request) {
  file(request).seek(request.field(1));
  return 0;
}

std::uint32_t FileService::remove(const Request& request) const {
  return zero_or_errno(std::remove(root_.entry(request.file_name(0, 1)).c_str()));
}

std::uint32_t FileService::rename(const Request& request) const {
  const std::filesystem::path from = root_.entry(request.file_name(0, 1));
  const std::filesystem::path to = root_.entry(request.file_name(2, 3));
  const std::uint32_t result = zero_or_errno(std::rename(from.c_str(), to.c_str()));
  FileWatch::note_use(to);
  return result;
}

}  // namespace srsim::semihosting
