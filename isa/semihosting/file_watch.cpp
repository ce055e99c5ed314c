#include "srsim/isa/semihosting/file_watch.hpp"

#include <mutex>
#include <utility>
#include <vector>

namespace srsim::semihosting {
namespace {

struct Watches {
  std::mutex mutex;
  std::vector<FileWatch*> all;
};

Watches& watches() {
  static Watches instance;
  return instance;
}

}  // namespace

FileWatch::FileWatch(std::filesystem::path path) : path_(std::move(path)) {
  const std::lock_guard lock(watches().mutex);
  watches().all.push_back(this);
}

FileWatch::~FileWatch() {
  const std::lock_guard lock(watches().mutex);
  std::erase(watches().all, this);
}

void FileWatch::note_use(const std::filesystem::path& path) {
  const std::lock_guard lock(watches().mutex);
  for (FileWatch* watch : watches().all) {
    watch->used_ = watch->used_ || watch->path_ == path;
  }
}

bool FileWatch::was_used() const {
  const std::lock_guard lock(watches().mutex);
  return used_;
}

}  // namespace srsim::semihosting
