#include "srsim/isa/elf/vector_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "srsim/base/error.hpp"
#include "srsim/base/number.hpp"
#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim {
namespace {

/// VTOR has no lower bits.
constexpr std::uint32_t kTableAlignment = 128;
/// Of a header, with the padding after it.
constexpr std::size_t kMostHeaderBytes = 1 << 20;

struct FoundTable {
  std::uint32_t address = 0;
  /// Why it may be something else, or "".
  std::string doubt{};
};

/// Looks for the table of one image.
class TableSearch {
 public:
  TableSearch(const Program& program, const Bus& bus, std::size_t image)
      : program_(program), bus_(bus), entry_(program.images()[image].entry) {
    for (const Segment& segment : program.segments()) {
      if (segment.image == image && !segment.bytes.empty()) {
        segments_.push_back(&segment);
      }
    }
  }

  std::optional<FoundTable> find() const {
    const auto segment = std::ranges::find_if(
        segments_, [this](const Segment* each) { return starts_with_table(*each); });
    if (segment == segments_.end()) {
      return find_behind_header();
    }
    const std::uint32_t address = (*segment)->load_address;
    if (has_stack(address)) {
      return FoundTable{address};
    }
    // A header may begin with a magic number and then an address.
    if (auto behind = find_behind_header()) {
      return behind;
    }
    return FoundTable{address,
                      resets_to_entry(address)
                          ? ""
                          : fmt::format("its stack pointer, {:#010x}, is in no RAM of the map",
                                        vector(address, 0))};
  }

 private:
  std::uint32_t vector(std::uint32_t table, unsigned number) const {
    return peek_word(bus_, table + 4 * number).value_or(0);
  }
  const Segment* loaded_at(std::uint32_t address) const {
    return segment_loaded_at(program_, bus_, address);
  }
  bool is_thumb_code(std::uint32_t address) const {
    return address % 2 == 1 && loaded_at(address) != nullptr;
  }
  bool has_stack(std::uint32_t table) const {
    const std::uint32_t sp = vector(table, 0);
    const MappedMemory* stack = bus_.find_memory(sp - 4);
    return sp % 4 == 0 && stack != nullptr && stack->spec.writable;
  }
  bool resets_to_entry(std::uint32_t table) const {
    return entry_ && (vector(table, 1) | 1) == (*entry_ | 1);
  }

  /// Of the processor's own exceptions, one has a handler and each other has one or 0.
  bool has_handlers(std::uint32_t table) const {
    bool has_one = false;
    for (const unsigned number : {2U, 3U, 4U, 5U, 6U, 11U, 12U, 14U, 15U}) {
      const std::uint32_t handler = vector(table, number);
      if (handler != 0 && !is_thumb_code(handler)) {
        return false;
      }
      has_one = has_one || handler != 0;
    }
    return has_one;
  }

  bool starts_with_table(const Segment& segment) const {
    const std::uint32_t table = segment.load_address;
    const std::uint32_t sp = vector(table, 0);
    const std::uint32_t reset = vector(table, 1);
    const bool starts_image = &segment == segments_.front();
    if (segment.bytes.size() < 8 || reset - table < 8) {
      return false;
    }
    if (resets_to_entry(table)) {
      return starts_image || has_stack(table);
    }
    if (!starts_image || sp % 4 != 0 || sp == 0) {
      return false;
    }
    // The processor looks at address 0 whatever is there, so a table there may even be a wrong one.
    if (loaded_at(0) == &segment && has_stack(table) && program_.is_data(segment.run_address)) {
      return true;
    }
    const Segment* below_sp = loaded_at(sp);
    const bool sp_is_pointer_to_constant =
        below_sp != nullptr && !below_sp->writable && table != 0 && below_sp == loaded_at(sp - 4);
    return is_thumb_code(reset) && !sp_is_pointer_to_constant;
  }

  /// How much speaks for a table at this address.
  int evidence(std::uint32_t table) const {
    if (!has_stack(table) || !is_thumb_code(vector(table, 1)) || vector(table, 1) < table + 8) {
      return 0;
    }
    return (table % kTableAlignment == 0 ? 1 : 0) + (resets_to_entry(table) ? 2 : 0) +
           (has_handlers(table) ? 2 : 0);
  }

  /// A header comes before any code. A table after that is one that the program switches to.
  bool is_code(std::uint32_t address) const {
    return (entry_ && (*entry_ & ~2U) == (address | 1)) ||
           (program_.function_at(address) != nullptr && !program_.is_data(address));
  }

  std::optional<FoundTable> find_behind_header() const {
    constexpr int kCertain = 5;
    // An entry point is a way to start without a table, so it takes more to pass it over.
    int best = entry_ ? 2 : 0;
    std::optional<FoundTable> found;
    std::size_t passed = 0;
    for (const Segment* segment : segments_) {
      for (std::uint32_t offset = -segment->load_address % 4; offset + 8 <= segment->bytes.size();
           offset += 4) {
        const std::uint32_t address = segment->load_address + offset;
        if ((passed += 4) > kMostHeaderBytes || is_code(segment->run_address + offset) ||
            (found && address >= vector(found->address, 1))) {
          return found;
        }
        if (const int weight = evidence(address); weight > best) {
          best = weight;
          found = {address, weight == kCertain
                                ? ""
                                : fmt::format("the {} bytes before it are taken for a header",
                                              address - segments_.front()->load_address)};
        }
      }
    }
    return found;
  }

  const Program& program_;
  const Bus& bus_;
  std::optional<std::uint32_t> entry_;
  std::vector<const Segment*> segments_;
};

std::uint32_t address_of_symbol(const Program& program, const std::string& name) {
  const std::vector<const Symbol*> symbols = program.find_symbols(name);
  if (symbols.empty()) {
    throw Error("--vector-table", "'" + name + "' is no address, and no symbol of the program");
  }
  if (std::ranges::any_of(
          symbols, [&](const Symbol* each) { return each->address != symbols[0]->address; })) {
    throw Error("--vector-table",
                fmt::format("'{0}' is ambiguous: give an address, or FILE:{0}", name));
  }
  return symbols[0]->address;
}

std::uint32_t require_table(const Program& program, const Bus& bus, const std::string& wanted) {
  const std::uint32_t table = std::isdigit(static_cast<unsigned char>(wanted[0])) != 0
                                  ? static_cast<std::uint32_t>(parse_number(
                                        "--vector-table", wanted, Unit::kSize, 0, UINT32_MAX))
                                  : address_of_symbol(program, wanted);
  const auto refuse = [&](const std::string& cause) {
    return Error("--vector-table", fmt::format("there is no table at {:#010x}: {}", table, cause));
  };
  if (table % 4 != 0) {
    throw refuse("that is no multiple of 4");
  }
  if (segment_loaded_at(program, bus, table) == nullptr) {
    throw refuse("nothing is loaded there");
  }
  const std::uint32_t reset = peek_word(bus, table + 4).value_or(0);
  if (reset % 2 == 0 || segment_loaded_at(program, bus, reset) == nullptr) {
    throw refuse(
        fmt::format("its reset vector would be {:#010x}, {}", reset,
                    reset % 2 == 0 ? "which lacks the Thumb bit" : "where nothing is loaded"));
  }
  return table;
}

bool is_seen_at_zero(const Bus& bus, std::uint32_t address) {
  const MappedMemory* at_zero = bus.find_memory(0);
  return at_zero != nullptr && bus.find_memory(address)->at(address) == at_zero->bytes;
}

/// An ELF file with no table is common, unless it says that it has one.
void warn_of_missing_table(const Image& image, std::vector<std::string>& warnings) {
  if (image.format != ImageFormat::kElf || image.vector_section) {
    warnings.push_back(fmt::format(
        "{}: no vector table was found{}, so the program starts at its entry point, {:#010x}; "
        "--vector-table names a table, or says none",
        image.path.filename().string(),
        image.vector_section
            ? fmt::format(", though a section at {:#010x} is named as one", *image.vector_section)
            : "",
        image.entry.value_or(0) & ~1U));
  }
}

}  // namespace

const Segment* segment_loaded_at(const Program& program, const Bus& bus, std::uint32_t address) {
  const MappedMemory* memory = bus.find_memory(address);
  const std::span<const Segment> segments = program.segments();
  for (const MappedMemory& view : bus.memories()) {
    if (memory == nullptr || view.bytes != memory->bytes) {
      continue;
    }
    const std::uint32_t seen_at = view.spec.base + (address - memory->spec.base);
    auto after = std::ranges::upper_bound(segments, seen_at, {}, &Segment::load_address);
    while (after != segments.begin() && after[-1].bytes.empty()) {
      --after;
    }
    if (after != segments.begin() && seen_at - after[-1].load_address < after[-1].bytes.size()) {
      return &after[-1];
    }
  }
  return nullptr;
}

std::optional<std::uint32_t> choose_vector_table(const Program& program, const Bus& bus,
                                                 const std::string& wanted,
                                                 std::vector<std::string>& warnings) {
  if (!wanted.empty()) {
    return wanted == "none" ? std::nullopt : std::optional(require_table(program, bus, wanted));
  }
  struct Start {
    const Image* image;
    std::optional<FoundTable> table;
  };
  std::vector<Start> starts;
  for (std::size_t index = 0; index < program.images().size(); ++index) {
    Start start{&program.images()[index], TableSearch(program, bus, index).find()};
    if (start.table && is_seen_at_zero(bus, start.table->address)) {
      starts = {std::move(start)};  // as on a chip
      break;
    }
    if (start.table || start.image->entry) {
      starts.push_back(std::move(start));
    }
  }
  if (starts.empty()) {
    return std::nullopt;
  }
  const auto& [image, table] = starts.front();
  const std::string name = image->path.filename().string();
  if (std::any_of(starts.begin() + 1, starts.end(),
                  [](const Start& other) { return other.table.has_value(); })) {
    warnings.push_back(
        fmt::format("no image has a vector table at the boot address, so the first that can start, "
                    "{}, does; --vector-table names another's table",
                    name));
  }
  if (!table) {
    warn_of_missing_table(*image, warnings);
    return std::nullopt;
  }
  if (!table->doubt.empty()) {
    warnings.push_back(fmt::format(
        "{}: the vector table is guessed to be at {:#010x}, and {}; --vector-table settles it",
        name, table->address, table->doubt));
  }
  return table->address;
}

}  // namespace srsim
