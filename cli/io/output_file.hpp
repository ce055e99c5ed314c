#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/base/descriptor.hpp"
#include "srsim/isa/semihosting/file_watch.hpp"

namespace srsim::cli {

/// A file that appears whole, on `commit`, or not at all: until then an older one stays as it was.
/// A link is followed. `-`, a pipe and a device are written directly.
class OutputFile {
 public:
  /// Throws Error if `path` cannot be written. Commands go through `FileSet::create`.
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Not buffered. These throw Error for a closed pipe, a full disk, or a file that a guest has
  /// opened.
  void write(std::string_view text);
  void commit(std::string_view last_text = {});

  /// False for a pipe, a device and a standard stream.
  bool is_regular_file() const { return !target_.empty(); }

 private:
  void open_replacement();
  void discard();

  std::string name_;
  std::optional<int> standard_stream_;  // written in place of `file_`, and never closed
  Descriptor file_;
  std::filesystem::path target_;  // empty if the file is written directly
  std::filesystem::path partial_;
  std::optional<semihosting::FileWatch> watch_;
};

/// The files of one command. Name its inputs, then create its outputs, then do the work.
class FileSet {
 public:
  void add_input(const std::filesystem::path& path);
  /// Null if `path` is empty. Throws Error if it cannot be written, or if it is an input or
  /// another output, under whatever name.
  std::unique_ptr<OutputFile> create(const std::string& path);
  /// True if an output took standard output, which must then carry nothing else.
  bool uses_standard_output() const { return uses_standard_output_; }

 private:
  void claim_output(const std::string& path);

  std::vector<std::filesystem::path> inputs_;
  std::vector<std::filesystem::path> outputs_;
  bool uses_standard_output_ = false;
};

}  // namespace srsim::cli
