#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace srsim::cli {

inline constexpr int kStatusFailed = 1;  // a check, or a run of a batch
inline constexpr int kStatusBadInput = 125;
inline constexpr int kStatusInterrupted = 130;

/// One option or operand of a command. Only app.cpp knows the library that parses them.
struct Option {
  /// "--json", "-j,--jobs", or with no dash an operand: "ELF".
  std::string names{};
  /// What `--help` calls the value. Empty for a flag and for an operand.
  std::string value_name{};
  std::string help{};
  /// Called with each value, or once with "" for a flag. May throw Error.
  std::function<void(const std::string&)> take{};
  bool repeatable = false;
  bool is_required = false;
  std::string heading = "Options";

  Option required() &&;
  Option under(std::string title) &&;
};

Option flag(std::string names, std::string help, bool& target);
Option text_option(std::string names, std::string value_name, std::string help,
                   std::string& target);
/// May be given many times. As an operand, it takes all that are left.
Option list_option(std::string names, std::string value_name, std::string help,
                   std::vector<std::string>& target);
Option number_option(std::string names, std::string value_name, std::string help,
                     std::optional<std::uint64_t>& target, std::uint64_t least = 0,
                     std::uint64_t most = std::numeric_limits<std::uint64_t>::max());
/// `take` receives the index of the word that the user chose.
Option choice_option(std::string names, std::vector<std::string> words, std::string help,
                     std::function<void(std::size_t)> take);

struct Usage {
  std::string name{};
  /// One line, for the list of commands.
  std::string summary{};
  std::vector<Option> options{};
  /// The end of `--help`: details and examples, in lines of at most 100 columns.
  std::string footer{};
  /// Receives all that follows `--`. If null, `--` only ends the options.
  std::vector<std::string>* guest_arguments = nullptr;

  void add_options(const std::string& heading, std::vector<Option> more);
};

struct Context {
  /// Ctrl-C and SIGTERM set it. Pass it on as RunOptions::interrupt.
  const std::atomic<bool>& interrupt;
};

/// A command keeps its options as members. To register one, add its factory to commands.cpp.
class Command {
 public:
  virtual ~Command() = default;
  virtual Usage usage() = 0;
  /// Returns the exit status. An Error that it throws is printed, and the status is 125.
  virtual int run(const Context& context) = 0;
};

}  // namespace srsim::cli
