#include "srsim/isa/unicorn/float_defaults.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <optional>
#include <span>

#include "srsim/isa/unicorn/check.hpp"
#include "srsim/isa/unicorn/scratch_board.hpp"

namespace srsim {
namespace {

constexpr std::uint32_t kAspen = 1U << 31;

/// QEMU keeps these together, each with a copy for a secure state that this processor lacks.
struct FloatControls {
  std::uint32_t fpccr = kAspen;
  std::uint32_t secure_fpccr = 0xC0000004;
  std::uint32_t fpdscr = 0;
};

class SavedContext {
 public:
  explicit SavedContext(uc_engine* handle) : handle_(handle) {
    uc_context* context = nullptr;
    check_unicorn(uc_context_alloc(handle, &context));
    context_.reset(context);
    check_unicorn(uc_context_save(handle, context));
  }

  std::span<std::uint32_t> words() const {
    return {reinterpret_cast<std::uint32_t*>(context_.get()),
            uc_context_size(handle_) / sizeof(std::uint32_t)};
  }

  void restore_with(std::size_t first_word, const FloatDefaults& defaults) {
    auto& controls = *reinterpret_cast<FloatControls*>(&words()[first_word]);
    controls.fpccr = defaults.automatic_context ? kAspen : 0;
    controls.fpdscr = defaults.fpdscr;
    check_unicorn(uc_context_restore(handle_, context_.get()));
  }

 private:
  uc_engine* handle_;
  std::unique_ptr<uc_context, decltype(&uc_context_free)> context_{nullptr, uc_context_free};
};

/// Looks for the values at reset, and tries the place on a VMRS.
std::optional<std::size_t> find_float_controls() {
  constexpr std::array<std::uint16_t, 3> kVmrsThenBkpt{0xEEF1, 0x0A10, 0xBE00};
  constexpr std::uint32_t kTowardZero = 0x00C00000;
  constexpr auto kAtReset = std::bit_cast<std::array<std::uint32_t, 3>>(FloatControls{});
  ScratchBoard board(kVmrsThenBkpt);
  Cpu& cpu = board.cpu;
  cpu.open();
  SavedContext context(cpu.handle());
  const auto words = context.words();
  const auto found = std::search(words.begin(), words.end(), kAtReset.begin(), kAtReset.end());
  if (found == words.end()) {
    return std::nullopt;
  }
  const auto first_word = static_cast<std::size_t>(found - words.begin());
  for (const bool automatic : {false, true}) {
    context.restore_with(first_word, {automatic, kTowardZero});
    cpu.branch(1);
    cpu.start();
    if (cpu.reg(0) != (automatic ? kTowardZero : 0)) {
      return std::nullopt;
    }
  }
  return first_word;
}

}  // namespace

bool write_float_defaults(uc_struct* handle, const FloatDefaults& defaults) {
  static const std::optional<std::size_t> kFirstWord = find_float_controls();
  if (kFirstWord) {
    SavedContext(handle).restore_with(*kFirstWord, defaults);
  }
  return kFirstWord.has_value();
}

}  // namespace srsim
