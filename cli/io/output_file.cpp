#include "srsim/cli/io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "srsim/base/descriptor.hpp"
#include "srsim/base/error.hpp"
#include "srsim/cli/io/console.hpp"

namespace srsim::cli {
namespace {

namespace fs = std::filesystem;

constexpr int kMaxLinks = 40;
constexpr std::size_t kMaxPartialStem = 200;  // leaves room for the suffix within NAME_MAX

Error write_error(const std::string& name) {
  return {name, "cannot write: " + describe_errno(errno)};
}

bool names_standard_output(const std::string& path) {
  return path == "-" || (path != "/dev/null" && is_open_as(path, STDOUT_FILENO));
}

/// Where a write to `path` lands, also through a link to a file that does not exist yet. It stops
/// at /proc/PID/fd/N, which stands for an open file and not for a name.
fs::path follow_links(fs::path path) {
  std::error_code ignored;
  for (int hops = 0; hops < kMaxLinks; ++hops) {
    const fs::path folder = fs::canonical(fs::absolute(path, ignored).parent_path(), ignored);
    if (folder.empty()) {
      break;
    }
    path = folder / path.filename();
    if (folder.native().starts_with("/proc/") || !fs::is_symlink(path, ignored)) {
      break;
    }
    path = folder / fs::read_symlink(path, ignored);
  }
  return path;
}

bool is_same_file(const fs::path& first, const fs::path& second) {
  std::error_code ignored;
  if (fs::is_character_file(first, ignored)) {
    return false;  // /dev/null can take any number of outputs
  }
  return fs::equivalent(first, second, ignored) || follow_links(first) == follow_links(second);
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  if (names_standard_output(path)) {
    standard_stream_ = STDOUT_FILENO;
    return;
  }
  if (is_open_as(path, STDERR_FILENO)) {
    standard_stream_ = STDERR_FILENO;
    return;
  }
  const fs::path target = follow_links(path);
  struct stat status {};
  const bool exists = stat(target.c_str(), &status) == 0;
  if (!exists && errno != ENOENT) {
    throw write_error(name_);
  }
  if (exists && (!S_ISREG(status.st_mode) || target.native().starts_with("/proc/"))) {
    file_ = Descriptor::open(target.c_str(), O_WRONLY | O_APPEND);
  } else if (!exists || access(target.c_str(), W_OK) == 0) {
    // Only a trial, so that a process that is killed before it writes leaves nothing behind.
    target_ = target;
    watch_.emplace(target);
    open_replacement();
    discard();
    return;
  }
  if (!file_) {
    throw write_error(name_);
  }
}

void OutputFile::open_replacement() {
  const std::string stem =
      target_.filename().string().substr(0, kMaxPartialStem) + "." + std::to_string(getpid()) + "-";
  for (int attempt = 0; attempt == 0 || (!file_ && errno == EEXIST); ++attempt) {
    partial_ = target_.parent_path() / (stem + std::to_string(attempt) + ".part");
    file_ = Descriptor::open(partial_.c_str(), O_WRONLY | O_CREAT | O_EXCL);
  }
  if (!file_) {
    partial_.clear();
    throw write_error(name_);
  }
  if (struct stat older{}; stat(target_.c_str(), &older) == 0) {
    fchmod(file_.get(), older.st_mode & 0777);
  }
}

void OutputFile::discard() {
  file_.close();
  if (!partial_.empty()) {
    unlink(partial_.c_str());
    partial_.clear();
  }
}

OutputFile::~OutputFile() { discard(); }

void OutputFile::write(std::string_view text) {
  if (watch_ && watch_->was_used()) {
    throw Error(name_, "writing it would overwrite a file that the guest opened");
  }
  if (!file_ && !target_.empty()) {
    open_replacement();
  }
  write_all(standard_stream_.value_or(file_.get()), text, name_);
}

void OutputFile::commit(std::string_view last_text) {
  write(last_text);
  if (!file_.close()) {
    throw write_error(name_);
  }
  if (!partial_.empty() && std::rename(partial_.c_str(), target_.c_str()) != 0) {
    throw write_error(name_);
  }
  partial_.clear();
}

void FileSet::add_input(const fs::path& path) { inputs_.push_back(path); }

void FileSet::claim_output(const std::string& path) {
  const fs::path file = path == "-" ? "/dev/stdout" : path;
  for (const fs::path& input : inputs_) {
    if (is_same_file(file, input)) {
      throw Error(path, "writing it would overwrite the input " + input.string());
    }
  }
  if (std::error_code ignored;
      fs::is_regular_file(file, ignored) && is_open_as(file, STDIN_FILENO)) {
    throw Error(path, "writing it would overwrite standard input");
  }
  if (names_standard_output(path)) {
    if (std::exchange(uses_standard_output_, true)) {
      throw Error(path, "two outputs cannot share standard output");
    }
    return;
  }
  for (const fs::path& output : outputs_) {
    if (is_same_file(file, output)) {
      throw Error(path, "two outputs cannot share one file");
    }
  }
  outputs_.push_back(file);
}

std::unique_ptr<OutputFile> FileSet::create(const std::string& path) {
  if (path.empty()) {
    return nullptr;
  }
  claim_output(path);
  return std::make_unique<OutputFile>(path);
}

}  // namespace srsim::cli
