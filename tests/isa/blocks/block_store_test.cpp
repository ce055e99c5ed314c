#include "srsim/isa/blocks/block_store.hpp"

#include <gtest/gtest.h>

#include <set>
#include <vector>

#include "isa/elf/quiet_host.hpp"
#include "srsim/isa/blocks/binder.hpp"

namespace srsim::test {
namespace {

constexpr std::uint16_t kAdds = 0x3001;     // adds r0, #1
constexpr std::uint16_t kLdr = 0x6808;      // ldr r0, [r1]
constexpr std::uint16_t kStr = 0x6008;      // str r0, [r1]
constexpr std::uint16_t kBeqOver = 0xD000;  // beq past the next instruction
constexpr std::uint16_t kBxLr = 0x4770;
constexpr std::uint16_t kSvc = 0xDF00;

constexpr std::uint32_t kSram = 0x20000000;
constexpr std::uint32_t kSramMirror = 0x20400000;
constexpr std::uint32_t kOther = 0x30000000;
constexpr std::uint32_t kCodeMirror = 0x00400000;
constexpr std::uint32_t kRounder = 0xE0101100;
constexpr std::uint32_t kHotAfter = 10;

class Blocks : public testing::Test, protected Watcher {
 protected:
  void write(std::uint32_t address, const std::vector<std::uint16_t>& code) {
    bus_.write_memory(address,
                      {reinterpret_cast<const std::uint8_t*>(code.data()), 2 * code.size()});
  }
  Block& block_at(std::uint32_t address) { return *blocks_.find({address}); }
  std::vector<std::uint32_t> path_from(std::uint32_t address) {
    std::vector<std::uint32_t> path;
    for (const Slot& slot : block_at(address).slots) {
      path.push_back(slot.instruction.address);
    }
    return path;
  }
  /// The binding of the access at 0 after it has gone to each address.
  Binding binding_after(std::initializer_list<std::uint32_t> addresses) {
    for (const std::uint32_t address : addresses) {
      Block& block = block_at(0);
      if (block.slots[0].outcome.device || binder_.admit(block.slots[0], address) == nullptr) {
        binder_.rebind(block, 0, address);
      }
    }
    return blocks_.reader().site(0).binding;
  }

  std::optional<Probe> probe_at(std::uint32_t address) const override {
    return probes_.contains(address) ? std::optional(Probe{}) : std::nullopt;
  }
  bool add_return_probe(std::uint32_t address) override { return probes_.insert(address).second; }
  std::optional<std::uint32_t> watch_branch(const Instruction& /*branch*/) override {
    return std::nullopt;
  }

  QuietHost host_;
  Bus bus_{parse_map("extends: default\n"
                     "memory: [{name: other, base: 0x30000000, size: 1K}]"),
           std::nullopt, host_};
  Clock clock_;
  Decoder decoder_{CpuModel::kCortexM4F};
  Tariff tariff_{CpuModel::kCortexM4F, bus_, clock_};
  BlockStore blocks_{bus_, decoder_, tariff_, clock_, *this, kHotAfter};
  Binder binder_{bus_, blocks_, tariff_};
  std::set<std::uint32_t> probes_;
};

using Path = std::vector<std::uint32_t>;

TEST_F(Blocks, AColdOneEndsAtItsFirstBranchWithAPriceForEachWay) {
  write(0, {kAdds, kLdr, kBeqOver, kAdds, kBxLr});
  EXPECT_EQ(path_from(0), (Path{0, 2, 4}));
  Block& block = block_at(0);
  // By Arm's manual: 1 for ADDS, 2 for LDR, and 2 or 1 for the branch.
  const Exit& taken = tariff_.exit(block, 3, {});
  const Exit& skipped = tariff_.exit(block, 3, {.executed = false});
  EXPECT_EQ(taken.cost, (Tally{3, 5}));
  EXPECT_EQ(taken.next_address, 8U);
  EXPECT_EQ(skipped.cost, (Tally{3, 4}));
  EXPECT_EQ(skipped.next_address, 6U);
  EXPECT_EQ(block.need, (Tally{3, 4}));
}

TEST_F(Blocks, AHotOneGoesTheWayThatItsBranchHasMostlyGone) {
  write(0, {kAdds, kBeqOver, kAdds, kBxLr});
  for (const bool mostly_taken : {false, true}) {
    blocks_.retire(block_at(0));
    blocks_.reader().site(0).block_starts = kHotAfter;
    blocks_.reader().site(2).times_executed = mostly_taken ? 9 : 1;
    blocks_.reader().site(2).times_skipped = 5;
    EXPECT_EQ(path_from(0), mostly_taken ? (Path{0, 2, 6}) : (Path{0, 2, 4, 6}));
    EXPECT_TRUE(std::holds_alternative<terminator::IndirectBranch>(block_at(0).terminator));
  }
}

TEST_F(Blocks, AnAddressInsideAHotOneIsColdAgain) {
  write(0, {kAdds, kAdds, kBxLr});
  blocks_.reader().site(0).block_starts = blocks_.reader().site(2).block_starts = kHotAfter;
  EXPECT_EQ(block_at(0).tier, Block::Tier::kHot);
  EXPECT_EQ(block_at(2).tier, Block::Tier::kCold);
}

TEST_F(Blocks, AProbeOrABreakpointStartsABlock) {
  write(0, {kAdds, kAdds, kAdds, kSvc});
  probes_.insert(4);
  EXPECT_EQ(path_from(0), (Path{0, 2}));
  EXPECT_TRUE(block_at(4).probe.has_value());
  EXPECT_TRUE(std::holds_alternative<terminator::Hosted>(block_at(4).terminator));
  blocks_.add_breakpoint(2);
  EXPECT_EQ(path_from(0), (Path{0}));
  EXPECT_TRUE(block_at(2).has_breakpoint);
}

TEST_F(Blocks, AWriteRetiresTheBlocksThatHoldItsBytesEvenThroughAnAlias) {
  write(0, {kAdds, kBxLr, kAdds, kBxLr});
  Block& first = block_at(0);
  Block& second = block_at(4);
  clock_.resume();
  write(8, {kSvc});
  EXPECT_FALSE(clock_.stop_requested());
  write(kCodeMirror + 4, {kSvc});
  EXPECT_TRUE(clock_.stop_requested());
  EXPECT_FALSE(first.retired);
  EXPECT_EQ(blocks_.take_stale().blocks, std::vector{&second});
  EXPECT_EQ(block_at(4).last().role, Role::kSvc);
}

TEST_F(Blocks, TheFirstCodeInAMemoryRetiresAllWhoseStoresDidNotLookForIt) {
  write(0, {kStr, kBxLr});
  write(kSram, {kBxLr, kBxLr});
  Block& storing = block_at(0);
  Block& first_in_sram = block_at(kSram);
  EXPECT_TRUE(storing.retired);
  block_at(kSram + 2);
  EXPECT_FALSE(first_in_sram.retired);
}

TEST_F(Blocks, ThereIsNoneWhereNoInstructionCanBeFetched) {
  EXPECT_EQ(blocks_.find({0x10000000}), nullptr);
  write(kOther + 1022, {0xF000});  // half of a BL
  EXPECT_EQ(blocks_.find({kOther + 1022}), nullptr);
}

TEST_F(Blocks, ABindingWidensAsTheAccessGoesElsewhere) {
  write(0, {kLdr, kBxLr});
  EXPECT_EQ(binding_after({kSram, kSram + 4}),
            Binding(binding::OneMemory{bus_.find_memory(kSram)}));
  EXPECT_EQ(binding_after({kSramMirror}), Binding(binding::AlikeMemories{1}));
  EXPECT_EQ(binding_after({kOther}), Binding(binding::AnyMemory{}));
  EXPECT_EQ(binding_after({kRounder}), Binding(binding::Routed{}));
}

TEST_F(Blocks, AnUnalignedAccessStaysBoundToItsMemoryUntilItLeavesThat) {
  write(0, {kLdr, kBxLr});
  EXPECT_EQ(binding_after({kSram, kSram + 1, kSram + 4, kSram + 2}),
            Binding(binding::AnyMemory{bus_.find_memory(kSram)}));
  EXPECT_EQ(binding_after({kOther, kSram + 1}), Binding(binding::AnyMemory{}));
}

TEST_F(Blocks, ALoopWithAnAccessThatEndsItsBlockIsStillOneBlock) {
  constexpr std::uint16_t kBackBy4 = 0xE7FC;  // b .-4
  write(0, {kLdr, kAdds, kBackBy4});
  blocks_.reader().site(2).block_starts = kHotAfter;
  EXPECT_EQ(path_from(2), (Path{2, 4}));
  binding_after({kSram + 1});
  blocks_.retire(block_at(2));
  EXPECT_EQ(path_from(2), (Path{2, 4, 0}));
}

TEST_F(Blocks, AnAccessToOneRegisterDoesNotEndItsBlock) {
  write(0, {kLdr, kAdds, kBxLr});
  EXPECT_EQ(binding_after({kRounder, kRounder}), Binding(binding::OneRegister{kRounder}));
  EXPECT_EQ(path_from(0), (Path{0, 2, 4}));
  EXPECT_EQ(binding_after({kRounder + 8}), Binding(binding::Routed{}));
  EXPECT_EQ(path_from(0), (Path{0}));
}

TEST_F(Blocks, AnAccessIsAdmittedOnlyWhollyInsideAMemoryAndOutsideCode) {
  write(0, {kStr, kBxLr});
  binding_after({kSram + 1, kOther});
  const Slot& store = block_at(0).slots[0];
  EXPECT_NE(binder_.admit(store, kOther + 1020), nullptr);
  EXPECT_EQ(binder_.admit(store, kOther + 1021), nullptr);
  EXPECT_NE(binder_.admit(store, kCodeMirror + 4), nullptr);
  EXPECT_EQ(binder_.admit(store, kCodeMirror + 3), nullptr);
}

}  // namespace
}  // namespace srsim::test
