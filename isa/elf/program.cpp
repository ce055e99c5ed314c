#include "srsim/isa/elf/program.hpp"

#include <fmt/core.h>
#include <nettle/sha2.h>

#include <algorithm>
#include <array>

#include "srsim/isa/elf/debug/debug_info.hpp"
#include "srsim/isa/elf/file/elf_file.hpp"
#include "srsim/isa/elf/file/markers.hpp"
#include "srsim/isa/elf/file/symbol_names.hpp"
#include "srsim/isa/elf/file/symbol_table.hpp"

namespace srsim {
namespace {

std::string sha256_of(std::span<const std::uint8_t> bytes) {
  sha256_ctx context{};
  std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
  sha256_init(&context);
  sha256_update(&context, bytes.size(), bytes.data());
  sha256_digest(&context, digest.size(), digest.data());
  std::string text;
  for (const std::uint8_t byte : digest) {
    text += fmt::format("{:02x}", byte);
  }
  return text;
}

}  // namespace

struct Program::State {
  State(std::vector<std::uint8_t> bytes, const std::filesystem::path& name)
      : path(name),
        file(std::move(bytes), name),
        sha256(sha256_of(file.bytes())),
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

const Symbol* Program::function_at(std::uint32_t address) const {
  return state_->symbols.function_at(address);
}

std::vector<const Symbol*> Program::find_symbols(std::string_view name) const {
  return elf::find_by_name(state_->symbols.symbols(), name);
}

std::vector<const Symbol*> Program::require_function(std::string_view name) const {
  return elf::require_function(state_->symbols.symbols(), name, path());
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
