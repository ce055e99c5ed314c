// The engine that counts in the code which Unicorn generates.

#include <bit>

#include "srsim/isa/unicorn/errata.hpp"
#include "srsim/isa/unicorn/fast/mode_in_env.hpp"
#include "srsim/isa/unicorn/fast/translator.hpp"

namespace srsim {
namespace {

class FastEngine final : public Engine, qemu::Hooks {
 public:
  explicit FastEngine(const EngineParts& parts) : parts_(parts) {
    const Scope scope(*this);
    parts.cpu.open();
    parts.cpu.use_view({&unicorn.word_at(unicorn.registers_offset),
                        &unicorn.word_at(layout_.floats), &unicorn.word_at(layout_.thumb),
                        &unicorn.word_at(layout_.it_state), &mode_});
    Emitter::prepare(unicorn);
  }

  CpuStop run(Attention least) override {
    for (const Block* block : parts_.blocks.take_stale().blocks) {
      translations_.forget(*block);
    }
    const Scope scope(*this);
    runtime_.begin(least);
    const CpuStop stop = parts_.cpu.start();
    const Runtime::Findings& findings = runtime_.findings();
    if (findings.unicorn_would_err) {
      errata::run_in_place_of_unicorn(*findings.attended, parts_.cpu);
    } else if (stop == CpuStop::kUndefinedInstruction) {
      parts_.cpu.go_to(*findings.attended);
    }
    return findings.is_exception_return ? CpuStop::kExceptionReturn : stop;
  }

 private:
  static constexpr std::uint32_t kUnusedSerial = 0;

  /// Unicorn chooses its Thumb translator by the one flag that is kept.
  std::uint32_t flags_for(std::uint32_t serial) const {
    return serial << std::bit_width(layout_.thumb_flag) | layout_.thumb_flag;
  }

  std::uint32_t look_up() override {
    if (is_seeking_way_out_) {
      return flags_for(kUnusedSerial);
    }
    wanted_ = &runtime_.next_translation();
    return flags_for(wanted_->serial);
  }

  void translate(const qemu::TranslatorOps& ops, qemu::Disassembly& state, qemu::CpuState* cpu,
                 qemu::TranslationBlock& block) override {
    if (translations_.way_out == nullptr) {
      // That is Unicorn's answer to a search for a translation which it does not have.
      is_seeking_way_out_ = true;
      translations_.way_out = qemu::helper_lookup_tb_ptr_arm(unicorn.env);
      is_seeking_way_out_ = false;
    }
    // Unicorn asks again, in the same place, if the code has come out longer than it can take.
    const std::vector<Slot>& slots = wanted_->block->slots;
    const std::optional<std::uint32_t> surprise =
        wanted_->host_code == block.host_code
            ? slots[slots.size() / 2].instruction.address
            : Translator(parts_, *this, runtime_, translations_, *wanted_, {ops, state, cpu, block})
                  .translate();
    if (surprise) {
      parts_.blocks.attend_to(*surprise);
      runtime_.stop_before(*wanted_->block, 0);
    }
    wanted_->host_code = block.host_code;
  }

  const EngineParts parts_;
  const qemu::Layout& layout_ = qemu::known_layout();
  qemu::ModeInEnv mode_{unicorn};
  Translations translations_{parts_.blocks};
  Runtime runtime_{parts_, unicorn, translations_};
  Translation* wanted_ = nullptr;
  bool is_seeking_way_out_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_fast_engine(const EngineParts& parts) {
  return std::make_unique<FastEngine>(parts);
}

}  // namespace srsim
