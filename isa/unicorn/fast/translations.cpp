#include "srsim/isa/unicorn/fast/translations.hpp"

#include <algorithm>

namespace srsim {

std::uint32_t Translations::context(std::uint32_t flags, std::uint32_t pipeline_state,
                                    Attention attention) {
  // Handler mode, privilege, a negative priority and two flags of the floating-point context.
  constexpr std::uint32_t kMaxModes = 32;
  constexpr std::uint32_t kItStates = 256;
  static_assert(std::uint64_t{Tariff::kMaxStates} * kMaxModes * kItStates * kAttentions <=
                1ULL << 32);
  const std::uint32_t bare = layout_.with_it_state(flags, 0);
  const auto mode = static_cast<std::uint32_t>(std::ranges::find(modes_, bare) - modes_.begin());
  if (mode == modes_.size()) {
    modes_.push_back(bare);
  }
  return ((pipeline_state * kMaxModes + mode) * kItStates + layout_.it_state_in(flags)) *
             kAttentions +
         static_cast<std::uint32_t>(attention);
}

Translation* Translations::find(std::uint32_t pc, std::uint32_t flags, std::uint32_t pipeline_state,
                                Attention attention) {
  const std::uint32_t number = context(flags, pipeline_state, attention);
  const std::uint64_t key = std::uint64_t{number} << 32 | pc | 1;
  const std::size_t slot = slot_of(pc, number);
  if (known_jumps_[slot].key == key) {
    return known_targets_[slot];
  }
  Block* block = blocks_.find({pc, pipeline_state, layout_.it_state_in(flags), attention});
  if (block == nullptr) {
    return nullptr;
  }
  Translation& translation = translation_of(*block, flags);
  if (translation.host_code != nullptr) {
    known_jumps_[slot] = {key, translation.host_code};
    known_targets_[slot] = &translation;
  }
  return &translation;
}

Translation& Translations::translation_of(Block& block, std::uint32_t flags) {
  auto& known = by_block_[&block];
  const auto found = std::ranges::find(known, flags, &Translation::flags);
  return found != known.end() ? *found : known.emplace_front(Translation{&block, flags, ++count_});
}

Link* Translations::add_links(std::span<Exit* const> exits, Link::Kind kind) {
  std::vector<Link>& links = links_.emplace_back();
  for (Exit* exit : exits) {
    links.push_back({way_out, exit, meter::word_for(exit->cost), kind});
  }
  return links.data();
}

void Translations::connect(Link& link, Translation& next) {
  if (next.host_code != nullptr) {
    link.host_code = next.host_code;
    next.links.push_back(&link);
  }
}

void Translations::forget(const Block& block) {
  const auto known = by_block_.extract(&block);
  if (known.empty()) {
    return;
  }
  for (const Translation& translation : known.mapped()) {
    for (Link* link : translation.links) {
      link->host_code = way_out;
    }
    const std::size_t slot =
        slot_of(block.key.address,
                context(translation.flags, block.key.pipeline_state, block.key.attention));
    if (known_targets_[slot] == &translation) {
      known_jumps_[slot] = {};
      known_targets_[slot] = nullptr;
    }
  }
}

}  // namespace srsim
