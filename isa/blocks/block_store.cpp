#include "srsim/isa/blocks/block_store.hpp"

namespace srsim {
namespace {

// In instructions. Unicorn frees translations only when a gigabyte is full, and then frees all.
constexpr std::size_t kBlockOverhead = 4;
constexpr std::size_t kMostWaste = 100'000;
constexpr std::size_t kMostVolume = 2'000'000;

}  // namespace

BlockStore::BlockStore(Bus& bus, Decoder& decoder, Tariff& tariff, Clock& clock, Watcher& watcher,
                       std::uint32_t hot_after)
    : bus_(bus),
      tariff_(tariff),
      clock_(clock),
      watcher_(watcher),
      hot_after_(hot_after),
      reader_(bus, decoder),
      code_(bus),
      builder_(bus, reader_, tariff, watcher) {
  bus.watch_memory([this](std::uint32_t address, std::uint32_t size) { overwrite(address, size); });
}

BlockStore::~BlockStore() { bus_.watch_memory(nullptr); }

Block* BlockStore::find(const BlockKey& key) {
  if (const auto known = live_.find(key); known != live_.end()) {
    return known->second;
  }
  const auto first = reader_.fetch(key.address, key.it_state);
  return first ? &build(key, *first) : nullptr;
}

Block& BlockStore::build(const BlockKey& key, const Instruction& first) {
  Block& block = blocks_.emplace_back();
  block.key = key;
  block.tier = key.attention == Attention::kEach                      ? Block::Tier::kSingleStep
               : reader_.site(key.address).block_starts >= hot_after_ ? Block::Tier::kHot
                                                                      : Block::Tier::kCold;
  for (const AddressRange range : builder_.build(block, first)) {
    // A store is translated with no test for code if its memory has none.
    if (code_.add(range.address, range.size, &block)) {
      retire_all();
    }
  }
  // What has started further along may now do so seldom, and must earn its own hot block anew.
  for (const Slot& slot : block.slots) {
    if (block.tier == Block::Tier::kHot && slot.instruction.address != key.address) {
      slot.site->block_starts = 0;
    }
  }
  block.slots.shrink_to_fit();
  live_[key] = &block;
  volume_ += block.slots.size() + kBlockOverhead;
  if (needs_clearing()) {
    clock_.request_stop();
  }
  return block;
}

bool BlockStore::pass_probe(const Block& block, const Probe& probe, std::uint32_t sp,
                            std::uint32_t lr) {
  ProbeMemo& memo = watcher_.memo;
  const std::uint64_t key = ProbeMemo::key(block.key.address, sp);
  if (memo.last_probe == key) {
    return true;
  }
  if (probe.starts_function && std::exchange(memo.known_return(lr), lr) != lr &&
      watcher_.add_return_probe(lr & ~1U)) {
    retire_at(lr & ~1U);
  }
  memo.last_probe = probe.repeats_are_idle ? key : ProbeMemo::kNoProbe;
  clock_.note(probe.place, sp, lr);
  return !block.retired;
}

void BlockStore::set_rules(const BlockRules& rules) {
  if (builder_.rules == rules) {
    return;
  }
  const BlockRules old = std::exchange(builder_.rules, rules);
  retire_all();
  if (old.counts_events != rules.counts_events ||
      old.memory_switchings != rules.memory_switchings) {
    tariff_.follow_settings(rules.counts_events);
  }
}

void BlockStore::add_breakpoint(std::uint32_t address) {
  if (builder_.breakpoints.insert(address).second) {
    retire_at(address);
  }
}

void BlockStore::attend_to(std::uint32_t address) {
  reader_.site(address).needs_attention = true;
  retire_at(address);
}

void BlockStore::watch_stores(std::uint32_t address, std::uint32_t size) {
  if (code_.add(address, size, nullptr)) {
    retire_all();
  }
}

void BlockStore::overwrite(std::uint32_t address, std::uint32_t size) {
  if (!code_.overlaps(address, size)) {
    return;
  }
  for (Block* block : code_.take(address, size)) {
    block->slots.front().site->block_starts = 0;  // a cold block is quicker to make again
    for (const Slot& slot : block->slots) {
      stale_.overwritten.push_back({slot.instruction.address, slot.instruction.size});
    }
    retire(*block);
  }
  code_.erase(address, size);
  stale_.overwritten.push_back({address, size});
  clock_.request_stop();
}

void BlockStore::retire(Block& block) {
  if (!std::exchange(block.retired, true)) {
    live_.erase(block.key);
    stale_.blocks.push_back(&block);
    waste_ += block.slots.size() + kBlockOverhead;
    clock_.request_stop();
  }
}

void BlockStore::retire_at(std::uint32_t address, std::uint32_t size) {
  for (Block* block : code_.take(address, size)) {
    retire(*block);
  }
}

void BlockStore::retire_all() {
  while (!live_.empty()) {
    retire(*live_.begin()->second);
  }
}

bool BlockStore::needs_clearing() const {
  // A large program retires many blocks as it warms up, and must not start cold over and over.
  return (waste_ > kMostWaste && 4 * waste_ > 3 * volume_) || volume_ > kMostVolume ||
         tariff_.crowded();
}

void BlockStore::clear() {
  tariff_.clear();
  live_.clear();
  code_.forget_blocks();
  blocks_.clear();
  reader_.clear();
  stale_ = {};
  waste_ = volume_ = 0;
}

}  // namespace srsim
