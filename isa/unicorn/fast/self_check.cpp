#include "srsim/isa/unicorn/fast/self_check.hpp"

#include <fmt/core.h>

#include "srsim/base/error.hpp"
#include "srsim/isa/unicorn/engine.hpp"
#include "srsim/isa/unicorn/fast/survey.hpp"
#include "srsim/isa/unicorn/host_memory.hpp"
#include "srsim/isa/unicorn/scratch_board.hpp"

namespace srsim {
namespace {

// clang-format off
constexpr auto kProgram = std::to_array<std::uint16_t>({
    0x680B,          // 1: ldr   r3, [r1]
    0x4413,          //    add   r3, r2
    0x600B,          //    str   r3, [r1]
    0x714A,          //    strb  r2, [r1, #5]
    0xF9B1, 0x3004,  //    ldrsh r3, [r1, #4]
    0xE851, 0x4F02,  //    ldrex r4, [r1, #8]
    0x3403,          //    adds  r4, #3
    0xE841, 0x4502,  //    strex r5, r4, [r1, #8]
    0xFBB3, 0xF4F2,  //    udiv  r4, r3, r2
    0x07D5,          //    lsls  r5, r2, #31
    0xBF08,          //    it    eq
    0x688C,          //    ldreq r4, [r1, #8]
    0xF000, 0xF803,  //    bl    2f
    0x3A01,          //    subs  r2, #1
    0xD1EB,          //    bne   1b
    0xBE00,          //    bkpt
    0xEE00, 0x4A10,  // 2: vmov  s0, r4
    0xED81, 0x0B04,  //    vstr  d0, [r1, #16]
    0x690C,          //    ldr   r4, [r1, #16]
    0x4420,          //    add   r0, r4
    0x4770,          //    bx    lr
});
// clang-format on
constexpr std::uint32_t kRounds = 200;
constexpr std::uint64_t kInstructions = 20 * kRounds;
constexpr std::uint32_t kHotAfter = 2;

std::uint32_t expected_r0() {
  std::uint32_t sum = 0;
  for (std::uint32_t r2 = kRounds; r2 != 0; --r2) {
    const auto r3 = static_cast<std::uint32_t>(static_cast<std::int16_t>(r2 << 8));
    sum += r2 % 2 == 0 ? 3 * (kRounds + 1 - r2) : r3 / r2;
  }
  return sum;
}

/// Just enough of a core for that program: it ends the run at anything that needs more.
class Trial final : EngineClient, Watcher {
 public:
  explicit Trial(std::span<const std::uint16_t> program) : board_(program) {}

  void run() {
    Cpu& cpu = board_.cpu;
    const auto engine = make_fast_engine(
        {cpu, board_.bus, mpu_, blocks_, tariff_, clock_, *this, origin_, lowest_sp_});
    blocks_.set_rules({.fpu_usable = true});
    cpu.set_reg(1, ScratchBoard::kDataAddress);
    cpu.set_reg(2, kRounds);
    cpu.branch(1);
    for (std::uint32_t starts = 0; !has_ended_ && starts < kRounds; ++starts) {
      clock_.resume();
      engine->run(Attention::kUsual);
    }
    if (cpu.reg(0) != expected_r0() || clock_.instructions() != kInstructions ||
        board_.bus.peek(ScratchBoard::kDataAddress, 4) != kRounds * (kRounds + 1) / 2) {
      throw Error("Unicorn",
                  fmt::format("a test program computes {} in {} instructions, and not {} in {}",
                              cpu.reg(0), clock_.instructions(), expected_r0(), kInstructions));
    }
  }

 private:
  bool enter(Block& block, const std::uint32_t* /*registers*/) override {
    clock_.grant(2 * kInstructions);
    return clock_.covers(block.need);
  }
  bool attend(Block& /*block*/, const std::uint32_t* /*registers*/) override {
    has_ended_ = true;
    return false;
  }
  bool transfer(std::uint32_t /*address*/, unsigned /*size*/, bool /*is_write*/,
                std::uint32_t& /*value*/) override {
    return false;
  }
  void bus_error(const Instruction& /*instruction*/, std::uint32_t /*address*/,
                 const char* /*cause*/) override {}
  void step_next() override { has_ended_ = true; }

  std::optional<Probe> probe_at(std::uint32_t /*address*/) const override { return std::nullopt; }
  bool add_return_probe(std::uint32_t /*address*/) override { return false; }
  std::optional<std::uint32_t> watch_branch(const Instruction& /*branch*/) override {
    return std::nullopt;
  }

  ScratchBoard board_;
  Clock clock_;
  Mpu mpu_;
  Decoder decoder_{CpuModel::kCortexM4F};
  Tariff tariff_{CpuModel::kCortexM4F, board_.bus, clock_};
  BlockStore blocks_{board_.bus, decoder_, tariff_, clock_, *this, kHotAfter};
  Origin origin_;
  std::uint32_t lowest_sp_ = 0;
  bool has_ended_ = false;
};

std::optional<std::string> find_obstacle() {
  try {
    qemu::known_layout();
    self_check(kProgram);
    return std::nullopt;
  } catch (const HostMemoryError&) {
    throw;  // the plain engine needs as much
  } catch (const Error& error) {
    return std::string("its self-check failed: ") + error.what();
  }
}

}  // namespace

std::span<const std::uint16_t> self_check_program() { return kProgram; }

void self_check(std::span<const std::uint16_t> program) { Trial(program).run(); }

const std::optional<std::string>& fast_engine_obstacle() {
  static const std::optional<std::string> kObstacle = find_obstacle();
  return kObstacle;
}

}  // namespace srsim
