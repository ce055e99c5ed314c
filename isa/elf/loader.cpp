#include "srsim/isa/elf/loader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "srsim/base/error.hpp"
#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim {
namespace {

struct AddressRange {
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  std::uint64_t size() const { return end - start; }
};

std::string list_memories(const Bus& bus) {
  std::string list;
  for (const MappedMemory& memory : bus.memories()) {
    if (const MemorySpec& spec = memory.spec; spec.alias_of.empty()) {
      list += fmt::format("{}{} at {:#010x}..{:#010x}", list.empty() ? "" : ", ", spec.name,
                          spec.base, spec.base + (spec.size - 1));
    }
  }
  return list.empty() ? "none" : list;
}

bool segment_fits(const Segment& segment, const Map& map) {
  const auto holds = [&](std::uint32_t address, std::uint64_t size, bool runs) {
    return size == 0 || std::ranges::any_of(map.memory, [&](const MemorySpec& memory) {
             return address >= memory.base && address - memory.base + size <= memory.size &&
                    (memory.executable || !runs);
           });
  };
  return holds(segment.load_address, segment.bytes.size(), false) &&
         holds(segment.run_address, segment.memory_size, segment.executable);
}

std::string advise_another_map(const Program& program) {
  static const auto builtin_maps = [] {
    std::vector<Map> maps;
    for (const std::string& name : builtin_map_names()) {
      maps.push_back(parse_map("schema: 1\nextends: " + name, name));
    }
    return maps;
  }();
  for (const Map& map : builtin_maps) {
    if (std::ranges::all_of(program.segments(),
                            [&](const Segment& segment) { return segment_fits(segment, map); })) {
      return "It fits --map " + map.name;
    }
  }
  return "Choose another map with --map";
}

void require_memory(const Program& program, const Bus& bus, std::uint32_t address,
                    std::uint32_t size) {
  const std::uint32_t mapped = mapped_length(bus, address, size);
  if (mapped == size) {
    return;
  }
  const std::uint32_t last = address + (size - 1);
  const std::uint32_t base = (address + mapped) / kPageSize * kPageSize;
  throw Error(program.path(),
              fmt::format("the segment at {:#010x}..{:#010x} does not fit the map, which has no "
                          "memory at {:#010x} (it has {}). {}; or add to this one:\n"
                          "  memory:\n    - name: extra\n      base: {:#010x}\n      size: {} KiB",
                          address, last, address + mapped, list_memories(bus),
                          advise_another_map(program), base, (last - base) / 1024 + 1));
}

/// Memory starts as zeros, so nothing is filled: zeros could only overwrite another segment.
void copy_segments(const Program& program, Bus& bus) {
  std::uint64_t loaded_up_to = 0;
  for (const Segment& segment : program.segments()) {
    if (segment.bytes.empty()) {
      continue;
    }
    if (segment.load_address < loaded_up_to) {
      throw Error(program.path(),
                  fmt::format("two segments overlap at {:#010x}", segment.load_address));
    }
    const auto size = static_cast<std::uint32_t>(segment.bytes.size());
    require_memory(program, bus, segment.load_address, size);
    bus.write_memory(segment.load_address, segment.bytes);
    loaded_up_to = std::uint64_t{segment.load_address} + size;
  }
  for (const Segment& segment : program.segments()) {
    require_memory(program, bus, segment.run_address, segment.memory_size);
  }
}

/// The segment whose bytes the processor finds at `address` after loading, through any alias.
const Segment* segment_loaded_at(const Program& program, const Bus& bus, std::uint32_t address) {
  const MappedMemory* memory = bus.find_memory(address);
  for (const MappedMemory& view : bus.memories()) {
    if (memory == nullptr || view.bytes != memory->bytes) {
      continue;
    }
    const std::uint32_t seen_at = view.spec.base + (address - memory->spec.base);
    for (const Segment& segment : program.segments()) {
      if (seen_at - segment.load_address < segment.bytes.size()) {
        return &segment;
      }
    }
  }
  return nullptr;
}

/// Nothing in an ELF says that it has a vector table, so judge by the first two words.
bool starts_with_vector_table(const Program& program, const Bus& bus, const Segment& segment,
                              bool starts_image) {
  if (segment.bytes.size() < 8) {
    return false;
  }
  const std::uint32_t sp = little_endian_word(segment.bytes.data());
  const std::uint32_t reset = little_endian_word(&segment.bytes[4]);
  const MappedMemory* stack = bus.find_memory(sp - 4);
  const bool has_stack = sp % 4 == 0 && stack != nullptr && stack->spec.writable;
  if (reset - segment.load_address < 8) {
    return false;
  }
  if ((reset | 1) == (program.entry() | 1)) {
    return starts_image || has_stack;
  }
  if (!starts_image || sp % 4 != 0 || sp == 0) {
    return false;
  }
  // The processor looks at address 0 whatever is there, so a table there may even be a wrong one.
  if (segment_loaded_at(program, bus, 0) == &segment && has_stack &&
      program.is_data(segment.run_address)) {
    return true;
  }
  const Segment* below_sp = segment_loaded_at(program, bus, sp);
  const bool sp_is_pointer_to_constant = below_sp != nullptr && !below_sp->writable &&
                                         segment.load_address != 0 &&
                                         below_sp == segment_loaded_at(program, bus, sp - 4);
  return reset % 2 == 1 && segment_loaded_at(program, bus, reset) != nullptr &&
         !sp_is_pointer_to_constant;
}

const Segment* find_vector_table(const Program& program, const Bus& bus) {
  bool starts_image = true;
  for (const Segment& segment : program.segments()) {
    if (starts_with_vector_table(program, bus, segment, starts_image)) {
      return &segment;
    }
    starts_image = starts_image && segment.bytes.empty();
  }
  return nullptr;
}

std::uint64_t end_of_data(const Program& program) {
  std::uint64_t end = 0;
  for (const Segment& segment : program.segments()) {
    if (segment.writable) {
      end = std::max(end, std::uint64_t{segment.run_address} + segment.memory_size);
    }
  }
  return end;
}

/// The stretches of RAM that the program leaves free.
std::vector<AddressRange> find_free_ram(const Program& program, const Bus& bus) {
  std::vector<AddressRange> used;
  for (const Segment& segment : program.segments()) {
    used.push_back({segment.load_address, segment.load_address + segment.bytes.size()});
    used.push_back({segment.run_address, std::uint64_t{segment.run_address} + segment.memory_size});
  }
  std::erase_if(used, [](const AddressRange& range) { return range.size() == 0; });
  std::ranges::sort(used, {}, &AddressRange::start);

  std::vector<AddressRange> gaps;
  const auto consider = [&](std::uint64_t start, std::uint64_t end) {
    const AddressRange gap = {start, std::min<std::uint64_t>(end, 0xFFFFFFFF) & ~std::uint64_t{7}};
    if (gap.start < gap.end) {
      gaps.push_back(gap);
    }
  };
  for (const MappedMemory& memory : bus.memories()) {
    if (!memory.spec.writable || !memory.spec.alias_of.empty()) {
      continue;
    }
    const std::uint64_t end = std::uint64_t{memory.spec.base} + memory.spec.size;
    std::uint64_t start = memory.spec.base;
    for (const AddressRange& range : used) {
      consider(start, std::min(range.start, end));
      start = std::max(start, range.end);
    }
    consider(start, end);
  }
  return gaps;
}

/// Both get the largest free RAM, as on QEMU, but one above the data comes first: newlib grows its
/// heap from the data's end up to the stack, wherever it is told that the heap starts.
void place_heap_and_stack(const Program& program, const Bus& bus, BootState& boot) {
  const std::uint64_t data_end = end_of_data(program);
  const auto merit = [&](const AddressRange& range) {
    return std::pair(range.start >= data_end && range.size() >= kPageSize, range.size());
  };
  AddressRange stack;
  AddressRange after_data;
  for (const AddressRange& gap : find_free_ram(program, bus)) {
    stack = merit(gap) > merit(stack) ? gap : stack;
    after_data = gap.start == data_end ? gap : after_data;
  }
  // QEMU cannot start a program with no table, so that one can have a limit that keeps newlib's
  // heap from running off the end of its memory.
  const AddressRange heap = !boot.has_vector_table && after_data.size() != 0 ? after_data : stack;
  boot.heap_base = static_cast<std::uint32_t>(heap.start);
  boot.heap_limit = static_cast<std::uint32_t>(heap.end);
  boot.stack_limit = static_cast<std::uint32_t>(stack.start);
  boot.stack_base = static_cast<std::uint32_t>(stack.end);
}

}  // namespace

BootState load_program(const Program& program, Bus& bus) {
  copy_segments(program, bus);

  BootState boot;
  const Segment* table = find_vector_table(program, bus);
  boot.has_vector_table = table != nullptr;
  place_heap_and_stack(program, bus, boot);
  if (table != nullptr) {
    boot.vector_table = table->load_address;
    boot.sp = little_endian_word(table->bytes.data()) & ~3U;
    boot.pc = little_endian_word(&table->bytes[4]);
    return boot;
  }
  if (segment_loaded_at(program, bus, program.entry() & ~1U) == nullptr) {
    throw Error(program.path(), fmt::format("the program has no vector table, and nothing is "
                                            "loaded at its entry point, {:#010x}",
                                            program.entry()));
  }
  if (boot.stack_base == 0) {
    throw Error(program.path(),
                "the program has no vector table, and the map has no free RAM for its stack");
  }
  boot.sp = boot.stack_base;
  boot.pc = program.entry() | 1;  // an assembly label may lack the bit
  return boot;
}

}  // namespace srsim
