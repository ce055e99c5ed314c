#include "srsim/isa/elf/program.hpp"

#include <elf.h>
#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/error.hpp"
#include "srsim/isa/elf/debug/debug_info.hpp"
#include "srsim/isa/elf/debug/function_code.hpp"
#include "srsim/isa/elf/file/build_target.hpp"
#include "srsim/isa/elf/file/digest.hpp"
#include "srsim/isa/elf/file/elf_file.hpp"
#include "srsim/isa/elf/file/identify.hpp"
#include "srsim/isa/elf/file/intel_hex.hpp"
#include "srsim/isa/elf/file/markers.hpp"
#include "srsim/isa/elf/file/symbol_names.hpp"
#include "srsim/isa/elf/file/symbol_table.hpp"
#include "srsim/isa/elf/file/whole_file.hpp"

namespace srsim {

/// What an ELF file tells beside its segments. The programs that it is part of share it.
struct ElfDetails {
  ElfDetails(std::vector<std::uint8_t> bytes, const std::filesystem::path& name)
      : path(name), file(std::move(bytes), name) {}

  bool has_section_at(std::uint32_t address) const {
    return std::ranges::any_of(file.sections(), [&](const elf::Section& section) {
      return (section.flags & SHF_ALLOC) != 0 && address - section.address < section.size;
    });
  }

  std::filesystem::path path;
  elf::File file;
  elf::SymbolTable symbols{file};
  elf::DebugInfo debug_info{file, symbols.function_at(0) != nullptr && !symbols.is_data(0)};
};

namespace {

using ElfList = std::vector<std::shared_ptr<const ElfDetails>>;

/// The files in which to look for a name: all, unless it begins with one's and a colon.
ElfList take_file_prefix(const ElfList& elves, std::string_view& name) {
  ElfList named;
  std::size_t length = 0;
  for (const auto& elf : elves) {
    for (const std::string& prefix :
         {elf->path.string() + ":", elf->path.filename().string() + ":"}) {
      if (name.starts_with(prefix) && !name.substr(prefix.size()).starts_with(':')) {
        named.push_back(elf);
        length = prefix.size();
        break;
      }
    }
  }
  name.remove_prefix(length);
  return named.empty() ? elves : named;
}

void move_raw_image(Image& image, Segment& segment, std::uint32_t address) {
  if (segment.memory_size - 1 > ~address) {
    throw Error(image.path, fmt::format("its {} bytes do not fit between {:#010x} and the end of "
                                        "the address space",
                                        segment.memory_size, address));
  }
  image.address = segment.load_address = segment.run_address = address;
}

}  // namespace

struct Program::State {
  State() = default;

  State(std::vector<std::uint8_t> bytes, const std::filesystem::path& name,
        std::optional<std::uint32_t> address) {
    Image& image = images.emplace_back(
        Image{name, elf::sha256_of(bytes), elf::identify(bytes, name, address.has_value())});
    if (image.format == ImageFormat::kElf) {
      const elf::File& file =
          elves.emplace_back(std::make_shared<ElfDetails>(std::move(bytes), name))->file;
      segments = file.read_segments();
      image.entry = file.entry();
      image.core = elf::target_core(file);
      image.vector_section = file.vector_section(segments);
    } else if (image.format == ImageFormat::kIntelHex) {
      elf::HexImage hex =
          elf::read_intel_hex({reinterpret_cast<const char*>(bytes.data()), bytes.size()}, name);
      segments = std::move(hex.segments);
      image.entry = hex.start_address;
    } else {
      const auto size = static_cast<std::uint32_t>(bytes.size());
      segments.push_back({0, 0, size, false, true, std::move(bytes)});
      if (address) {
        move_raw_image(image, segments.back(), *address);
      }
    }
  }

  /// Null if there is no ELF file. Two may use the same RAM, and one may have the other's symbols.
  const ElfDetails* elf_at(std::uint32_t address) const {
    const auto best = std::ranges::max_element(elves, {}, [&](const auto& elf) {
      return std::pair(elf->has_section_at(address), elf->symbols.function_at(address) != nullptr);
    });
    return best != elves.end() ? best->get() : nullptr;
  }

  /// The file whose function a name means. Its prefix is taken off. Throws Error.
  const ElfDetails& owner_of(std::string_view& name) const;

  std::vector<Image> images;
  std::vector<Segment> segments;
  std::vector<Marker> markers;
  ElfList elves;
};

Program::Program(State state) : state_(std::make_unique<State>(std::move(state))) {
  std::ranges::stable_sort(state_->segments, {}, &Segment::load_address);
  std::ranges::stable_sort(state_->markers, {}, &Marker::address);
}

Program::~Program() = default;

std::shared_ptr<const Program> Program::make(State state) {
  return std::shared_ptr<const Program>(new Program(std::move(state)));
}

std::shared_ptr<const Program> Program::load(const std::filesystem::path& path) {
  return parse(elf::read_whole_file(path), path);
}

std::shared_ptr<const Program> Program::parse(std::vector<std::uint8_t> bytes,
                                              const std::filesystem::path& name) {
  std::shared_ptr<const Program> program = make({std::move(bytes), name, std::nullopt});
  for (const auto& elf : program->state_->elves) {
    program->state_->markers = elf::read_markers(elf->file, *program);
  }
  return program;
}

std::shared_ptr<const Program> Program::load_at(const std::filesystem::path& path,
                                                std::uint32_t address) {
  return make({elf::read_whole_file(path), path, address});
}

std::shared_ptr<const Program> Program::combine(
    const std::vector<std::shared_ptr<const Program>>& parts) {
  if (parts.empty()) {
    throw Error("Program::combine", "a program needs an image");
  }
  if (parts.size() == 1) {
    return parts.front();
  }
  State all;
  for (const auto& part : parts) {
    const State& state = *part->state_;
    for (const Segment& segment : state.segments) {
      all.segments.emplace_back(segment).image += all.images.size();
    }
    all.images.insert(all.images.end(), state.images.begin(), state.images.end());
    all.markers.insert(all.markers.end(), state.markers.begin(), state.markers.end());
    all.elves.insert(all.elves.end(), state.elves.begin(), state.elves.end());
  }
  return make(std::move(all));
}

std::shared_ptr<const Program> Program::placed_at(std::uint32_t address) const {
  State placed = *state_;
  for (Segment& segment : placed.segments) {
    if (Image& image = placed.images[segment.image];
        image.format == ImageFormat::kRaw && !image.address) {
      move_raw_image(image, segment, address);
    }
  }
  return make(std::move(placed));
}

std::span<const Image> Program::images() const { return state_->images; }
const std::filesystem::path& Program::path() const { return images().front().path; }
const std::string& Program::sha256() const { return images().front().sha256; }
std::uint32_t Program::entry() const { return images().front().entry.value_or(0); }
std::span<const Segment> Program::segments() const { return state_->segments; }
std::span<const Marker> Program::markers() const { return state_->markers; }

const elf::DebugInfo& Program::debug_info(std::uint32_t address) const {
  static const elf::DebugInfo kNone;
  const ElfDetails* elf = state_->elf_at(address);
  return elf != nullptr ? elf->debug_info : kNone;
}

std::span<const Symbol> Program::symbols() const {
  return state_->elves.empty() ? std::span<const Symbol>() : state_->elves[0]->symbols.symbols();
}

const Symbol* Program::function_at(std::uint32_t address) const {
  const ElfDetails* elf = state_->elf_at(address);
  return elf != nullptr ? elf->symbols.function_at(address) : nullptr;
}

std::vector<const Symbol*> Program::find_symbols(std::string_view name) const {
  std::vector<const Symbol*> found;
  for (const auto& elf : take_file_prefix(state_->elves, name)) {
    std::ranges::copy(elf::find_by_name(elf->symbols.symbols(), name), std::back_inserter(found));
  }
  return found;
}

const ElfDetails& Program::State::owner_of(std::string_view& name) const {
  const ElfList named = take_file_prefix(elves, name);
  if (named.empty()) {
    throw Error(images.front().path,
                fmt::format("no function '{}': only an ELF file has symbols", name));
  }
  const ElfDetails* owner = nullptr;
  for (const auto& elf : named) {
    const std::vector<const Symbol*> found = elf::candidates_for(elf->symbols.symbols(), name);
    // An application may have the symbols of the boot loader's functions that it calls.
    if (found.empty() ||
        (elf_at(found[0]->address) != elf.get() && !elf->has_section_at(found[0]->address))) {
      continue;
    }
    if (owner != nullptr) {
      throw Error(owner->path, fmt::format("'{0}' is ambiguous: name '{1}:{0}' or '{2}:{0}'", name,
                                           owner->path.string(), elf->path.string()));
    }
    owner = elf.get();
  }
  for (std::size_t i = 0; owner == nullptr && named.size() > 1 && i < named.size(); ++i) {
    if (!elf::candidates_for(named[i]->debug_info.inlining().functions(), name).empty()) {
      owner = named[i].get();
    }
  }
  return owner != nullptr ? *owner : *named.front();
}

std::vector<const Symbol*> Program::require_function(std::string_view name) const {
  const ElfDetails& owner = state_->owner_of(name);
  return elf::require_function(owner.symbols.symbols(), name, owner.path);
}

elf::FunctionCode Program::require_code(std::string_view name) const {
  const ElfDetails& owner = state_->owner_of(name);
  return elf::require_code(owner.symbols, owner.debug_info.inlining(), name, owner.path);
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
    elf::FunctionCode code;
    try {
      code = std::ranges::count(markers(), name, &Marker::name) == 0 ? require_code(name) : code;
    } catch (const Error&) {
      continue;
    }
    if (!code.namesakes.empty()) {
      warnings.push_back(fmt::format(
          "the region '{}' leaves out '{}', another function, which the compiler has inlined", name,
          code.namesakes.front()->name));
    }
    if (std::ranges::any_of(code.copies,
                            [](const elf::InlinedCopy* copy) { return copy->entries.empty(); })) {
      warnings.push_back(
          fmt::format("the compiler has not marked where inlined calls of '{}' begin, so the "
                      "region's calls are a guess: those in one turn of an unrolled loop count as "
                      "one. Its totals are not affected",
                      name));
    }
  }
  return warnings;
}

bool Program::is_data(std::uint32_t address) const {
  const ElfDetails* elf = state_->elf_at(address);
  return elf != nullptr && elf->symbols.is_data(address);
}

bool Program::holds_code(std::uint32_t address) const {
  // Code that start-up copies to RAM may lie in a segment that is marked as data.
  return !is_data(address) && std::ranges::any_of(segments(), [&](const Segment& segment) {
    return address - segment.run_address < segment.bytes.size() &&
           (segment.executable || function_at(address) != nullptr);
  });
}

std::optional<SourceLine> Program::line_at(std::uint32_t address) const {
  return debug_info(address).line_at(address);
}

}  // namespace srsim
