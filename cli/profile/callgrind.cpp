#include <fmt/core.h>

#include <map>

#include "srsim/cli/profile/function_index.hpp"
#include "srsim/cli/profile/writers.hpp"
#include "srsim/cli/text/escape.hpp"

namespace srsim::cli {
namespace {

/// The format's compression: a name is spelt out once, and is a number from then on.
template <typename Key>
std::string compressed(std::map<Key, std::size_t>& known, const Key& key, std::string_view name) {
  const auto [entry, is_new] = known.try_emplace(key, known.size() + 1);
  return is_new ? fmt::format("({}) {}", entry->second, name) : fmt::format("({})", entry->second);
}

class CallgrindWriter {
 public:
  CallgrindWriter(const Program& program, const Profile& profile)
      : program_(program), functions_(program, profile) {}

  void add(const InstructionProfile& instruction) {
    const std::string position = move_to(instruction.address);
    text_ += fmt::format("{} {} {}\n", position, instruction.cycles, instruction.count);
  }

  void add(const CallProfile& call) {
    const std::string position = move_to(call.site);
    const ProfiledFunction callee = functions_.at(call.target);
    // Readers sum the calls to a function, and the outermost call holds the inner ones' costs.
    const bool is_recursive = function_ == callee.address;
    text_ += "cfi=" + file_name(source(callee.address).file) + "\n";
    text_ += fmt::format("cfn={}\ncalls={} {:#x} {}\n{} {} {}\n",
                         compressed(function_ids_, callee.address, callee.name), call.calls,
                         call.target, source(call.target).line, position,
                         is_recursive ? 0 : call.cycles, is_recursive ? 0 : call.instructions);
  }

  const std::string& text() const { return text_; }

 private:
  SourceLine source(std::uint32_t address) const {
    return program_.line_at(address).value_or(SourceLine{"???", 0});
  }

  std::string file_name(const std::string& file) {
    return compressed(file_ids_, file, printable(file));
  }

  /// Enters the function and the file of `address`, and returns its position.
  std::string move_to(std::uint32_t address) {
    const ProfiledFunction function = functions_.at(address);
    if (function_ != function.address) {
      function_ = function.address;
      file_ = source(function.address).file;
      text_ += "\nfl=" + file_name(file_) + "\n";
      text_ += "fn=" + compressed(function_ids_, function.address, function.name) + "\n";
    }
    const SourceLine place = source(address);
    if (place.line != 0 && place.file != file_) {
      file_ = place.file;
      text_ += "fi=" + file_name(file_) + "\n";
    }
    return fmt::format("{:#x} {}", address, place.line);
  }

  const Program& program_;
  FunctionIndex functions_;
  std::map<std::string, std::size_t> file_ids_;
  std::map<std::uint32_t, std::size_t> function_ids_;
  std::optional<std::uint32_t> function_;
  std::string file_;
  std::string text_;
};

}  // namespace

std::string callgrind_text(const Program& program, const RunResult& result,
                           const Profile& profile) {
  std::multimap<std::uint32_t, const CallProfile*> calls;
  for (const CallProfile& call : profile.calls) {
    calls.emplace(call.site, &call);
  }
  CallgrindWriter writer(program, profile);
  std::uint64_t cycles = 0;
  std::uint64_t instructions = 0;
  for (const InstructionProfile& instruction : profile.instructions) {
    writer.add(instruction);
    cycles += instruction.cycles;
    instructions += instruction.count;
    for (auto [call, end] = calls.equal_range(instruction.address); call != end; ++call) {
      writer.add(*call->second);
    }
  }
  const Provenance& origin = result.provenance;
  std::vector<std::string> command = origin.arguments;
  command.insert(command.begin(), origin.elf);
  return fmt::format(
      "# callgrind format\nversion: 1\ncreator: srsim {}\ncmd: {}\ndesc: Map: {}\n"
      "desc: Timing: {}\npositions: instr line\nevents: Cycles Instructions\nsummary: {} {}\n\n"
      "ob=(1) {}\n{}\ntotals: {} {}\n",
      origin.version, shell_words(command), printable(origin.map.name), origin.timing,
      result.cycles, result.instructions, printable(origin.elf), writer.text(), cycles,
      instructions);
}

}  // namespace srsim::cli
