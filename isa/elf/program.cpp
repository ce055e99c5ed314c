#include "srsim/isa/elf/program.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/error.hpp"
#include "srsim/isa/elf/debug/debug_info.hpp"
#include "srsim/isa/elf/file/digest.hpp"
#include "srsim/isa/elf/file/elf_file.hpp"
#include "srsim/isa/elf/file/markers.hpp"
#include "srsim/isa/elf/file/symbol_names.hpp"
#include "srsim/isa/elf/file/symbol_table.hpp"

namespace srsim {

struct Program::State {
  State(std::vector<std::uint8_t> bytes, const std::filesystem::path& name)
      : path(name),
        file(std::move(bytes), name),
        sha256(elf::sha256_of(file.bytes())),
        entry(file.entry()),
        segments(file.read_segments()),
        symbols(file),
        debug_info(file, symbols.function_at(0) != nullptr && !symbols.is_data(0)) {}

  std::filesystem::path path;
  elf::File file;
  std::string sha256;
  std::uint32_t entry;
  std::vector<Segment> segments;
  elf::SymbolTable symbols;
  elf::DebugInfo debug_info;
  std::vector<Marker> markers;
};

Program::Program() = default;
Program::~Program() = default;

std::shared_ptr<const Program> Program::load(const std::filesystem::path& path) {
  return parse(elf::read_whole_file(path), path);
}

std::shared_ptr<const Program> Program::parse(std::vector<std::uint8_t> bytes,
                                              const std::filesystem::path& name) {
  std::shared_ptr<Program> program(new Program);
  program->state_ = std::make_unique<State>(std::move(bytes), name);
  program->state_->markers = elf::read_markers(program->state_->file, *program);
  return program;
}

const std::filesystem::path& Program::path() const { return state_->path; }
const std::string& Program::sha256() const { return state_->sha256; }
std::uint32_t Program::entry() const { return state_->entry; }
std::span<const Segment> Program::segments() const { return state_->segments; }
std::span<const Marker> Program::markers() const { return state_->markers; }
const elf::DebugInfo& Program::debug_info() const { return state_->debug_info; }

std::span<const Symbol> Program::symbols() const { return state_->symbols.symbols(); }

const Symbol* Program::function_at(std::uint32_t address) const {
  return state_->symbols.function_at(address);
}

std::vector<const Symbol*> Program::find_symbols(std::string_view name) const {
  return elf::find_by_name(state_->symbols.symbols(), name);
}

std::vector<const Symbol*> Program::require_function(std::string_view name) const {
  return elf::require_function(state_->symbols.symbols(), name, path());
}

std::vector<const Symbol*> Program::find_function(std::string_view name) const {
  try {
    return require_function(name);
  } catch (const Error&) {
    return {};
  }
}

std::vector<std::string> Program::inlining_warnings(std::span<const std::string> names) const {
  std::vector<std::string> warnings;
  for (const std::string& name : names) {
    const std::vector<const Symbol*> clones = find_function(name);
    const Symbol* host = nullptr;
    for (const Symbol* clone : clones) {
      for (const std::uint32_t address : debug_info().inlining().copies_of(*clone)) {
        const Symbol* holder = function_at(address);
        host = host == nullptr && std::ranges::count(clones, holder) == 0 ? holder : host;
      }
    }
    if (host != nullptr && std::ranges::count(markers(), name, &Marker::name) == 0) {
      warnings.push_back(fmt::format(
          "the region '{}' leaves out the calls that the compiler inlined, as in {}; make the "
          "function noinline, or put markers in it",
          name, host->name));
    }
  }
  return warnings;
}

bool Program::is_data(std::uint32_t address) const { return state_->symbols.is_data(address); }

bool Program::holds_code(std::uint32_t address) const {
  // Code that start-up copies to RAM may lie in a segment that is marked as data.
  return !is_data(address) && std::ranges::any_of(segments(), [&](const Segment& segment) {
    return address - segment.run_address < segment.bytes.size() &&
           (segment.executable || function_at(address) != nullptr);
  });
}

std::optional<SourceLine> Program::line_at(std::uint32_t address) const {
  return state_->debug_info.line_at(address);
}

}  // namespace srsim
