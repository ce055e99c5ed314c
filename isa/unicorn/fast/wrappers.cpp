// The build links Unicorn's objects so that their calls of a function X come to __wrap_X here.
// Each passes a call on unless it is for the Unicorn whose hooks are in scope.

#include <string_view>

#include "srsim/isa/unicorn/fast/helpers.hpp"
#include "srsim/isa/unicorn/fast/hooks.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier)
namespace srsim::qemu {

extern "C" {
void __real_tcg_context_init_arm(Context*);
void* __real_g_malloc0(std::size_t);
Temp* __real_tcg_global_mem_new_internal_arm(Context*, Width, Handle, std::intptr_t, const char*);
void __real_tcg_gen_goto_tb_arm(Context*, unsigned);
void __real_tcg_gen_exit_tb_arm(Context*, TranslationBlock*, unsigned);
void __real_tcg_gen_qemu_ld_i32_arm(Context*, Handle, Handle, std::uintptr_t, unsigned);
void __real_tcg_gen_qemu_ld_i64_arm(Context*, Handle, Handle, std::uintptr_t, unsigned);
void __real_tcg_gen_qemu_st_i32_arm(Context*, Handle, Handle, std::uintptr_t, unsigned);
void __real_tcg_gen_qemu_st_i64_arm(Context*, Handle, Handle, std::uintptr_t, unsigned);
void __real_tcg_gen_atomic_cmpxchg_i32_arm(Context*, Handle, Handle, Handle, Handle, std::uintptr_t,
                                           unsigned);
}

namespace {

/// The hooks in scope, if their Unicorn has yet to make its processor.
Instance* opening() {
  Hooks* hooks = Hooks::current();
  return hooks != nullptr && !hooks->unicorn.is_complete() ? &hooks->unicorn : nullptr;
}

Hooks* hooks_for(const Env* env) {
  Hooks* hooks = Hooks::current();
  return hooks != nullptr && hooks->unicorn.env == env ? hooks : nullptr;
}

/// Null unless the fast engine is having an instruction translated in this context.
Hooks* translating(const Context* context) {
  Hooks* hooks = Hooks::current();
  return hooks != nullptr && hooks->transfers != nullptr && hooks->unicorn.context == context
             ? hooks
             : nullptr;
}

/// The engine links translations itself, so Unicorn must not. On arm64 it never may: before 2.1.2,
/// an exit that names its translation goes through the code of whichever Unicorn was opened last,
/// which may since have been closed.
bool may_link([[maybe_unused]] const Context* context) {
#ifdef __aarch64__
  return false;
#else
  return translating(context) == nullptr;
#endif
}

template <auto real, auto ours>
void emit_transfer(Context* context, Handle value, Handle address, std::uintptr_t mmu_index,
                   unsigned operation) {
  if (Hooks* hooks = translating(context)) {
    const Instance& unicorn = hooks->unicorn;
    (hooks->transfers->*ours)(unicorn.temp_of(value), unicorn.temp_of(address), {operation});
  } else {
    real(context, value, address, mmu_index, operation);
  }
}

}  // namespace

extern "C" {

void __wrap_tcg_context_init_arm(Context* context) {
  if (Instance* unicorn = opening()) {
    unicorn->context = context;
  }
  __real_tcg_context_init_arm(context);
}

// The first thing that a new context allocates is its copy of the operations' definitions.
void* __wrap_g_malloc0(std::size_t size) {
  void* memory = __real_g_malloc0(size);
  Instance* unicorn = opening();
  if (unicorn != nullptr && unicorn->context != nullptr && unicorn->op_definitions.empty()) {
    unicorn->op_definitions = {static_cast<OpDefinition*>(memory), size / sizeof(OpDefinition)};
  }
  return memory;
}

Temp* __wrap_tcg_global_mem_new_internal_arm(Context* context, Width width, Handle base,
                                             std::intptr_t offset, const char* name) {
  Temp* temp = __real_tcg_global_mem_new_internal_arm(context, width, base, offset, name);
  if (Instance* unicorn = opening(); unicorn != nullptr && unicorn->context == context) {
    if (std::string_view(name) == "r0") {
      unicorn->env_temp = unicorn->temp_of(base);
      unicorn->registers_offset = offset;
    }
    const auto number =
        static_cast<std::size_t>(offset - unicorn->registers_offset) / sizeof(std::uint32_t);
    if (unicorn->env_temp != nullptr && number < unicorn->register_temps.size()) {
      unicorn->register_temps[number] = temp;
    }
    constexpr std::array<std::string_view, 4> kFlagNames{"NF", "ZF", "CF", "VF"};
    for (std::size_t i = 0; i < kFlagNames.size(); ++i) {
      if (kFlagNames[i] == name) {
        unicorn->flag_temps[i] = temp;
      }
    }
  }
  return temp;
}

void __wrap_arm_rebuild_hflags_arm(Env* env) {
  __real_arm_rebuild_hflags_arm(env);
  if (Instance* unicorn = opening(); unicorn != nullptr && unicorn->env == nullptr) {
    unicorn->env = env;
  }
}

void __wrap_cpu_get_tb_cpu_state_arm(Env* env, std::uint32_t* pc, std::uint32_t* cs_base,
                                     std::uint32_t* flags) {
  Hooks* hooks = hooks_for(env);
  const std::uint32_t wanted = hooks != nullptr ? hooks->look_up() : 0;
  __real_cpu_get_tb_cpu_state_arm(env, pc, cs_base, flags);
  if (hooks != nullptr) {
    *flags = wanted;
  }
  if (Hooks* in_scope = Hooks::current()) {
    in_scope->looked_up_last = hooks != nullptr;
  }
}

void __wrap_translator_loop_arm(const TranslatorOps* ops, Disassembly* state, CpuState* cpu,
                                TranslationBlock* block, int max_instructions) {
  if (Hooks* hooks = Hooks::current(); hooks != nullptr && hooks->looked_up_last) {
    hooks->translate(*ops, *state, cpu, *block);
  } else {
    __real_translator_loop_arm(ops, state, cpu, block, max_instructions);
  }
}

void __wrap_tcg_gen_goto_tb_arm(Context* context, unsigned slot) {
  if (may_link(context)) {
    __real_tcg_gen_goto_tb_arm(context, slot);
  }
}

void __wrap_tcg_gen_exit_tb_arm(Context* context, TranslationBlock* block, unsigned slot) {
  const bool links = may_link(context);
  __real_tcg_gen_exit_tb_arm(context, links ? block : nullptr, links ? slot : 0);
}

void __wrap_tcg_gen_callN_arm(Context* context, const void* helper, Temp* result, int count,
                              Temp** arguments) {
  Hooks* hooks = translating(context);
  if (hooks == nullptr || !emit_pure_call(hooks->unicorn, helper, result,
                                          {arguments, static_cast<std::size_t>(count)})) {
    __real_tcg_gen_callN_arm(context, helper, result, count, arguments);
  }
}

void __wrap_tcg_gen_qemu_ld_i32_arm(Context* context, Handle value, Handle address,
                                    std::uintptr_t mmu_index, unsigned operation) {
  emit_transfer<__real_tcg_gen_qemu_ld_i32_arm, &TransferHooks::load>(context, value, address,
                                                                      mmu_index, operation);
}

void __wrap_tcg_gen_qemu_ld_i64_arm(Context* context, Handle value, Handle address,
                                    std::uintptr_t mmu_index, unsigned operation) {
  emit_transfer<__real_tcg_gen_qemu_ld_i64_arm, &TransferHooks::load>(context, value, address,
                                                                      mmu_index, operation);
}

void __wrap_tcg_gen_qemu_st_i32_arm(Context* context, Handle value, Handle address,
                                    std::uintptr_t mmu_index, unsigned operation) {
  emit_transfer<__real_tcg_gen_qemu_st_i32_arm, &TransferHooks::store>(context, value, address,
                                                                       mmu_index, operation);
}

void __wrap_tcg_gen_qemu_st_i64_arm(Context* context, Handle value, Handle address,
                                    std::uintptr_t mmu_index, unsigned operation) {
  emit_transfer<__real_tcg_gen_qemu_st_i64_arm, &TransferHooks::store>(context, value, address,
                                                                       mmu_index, operation);
}

void __wrap_tcg_gen_atomic_cmpxchg_i32_arm(Context* context, Handle old, Handle address,
                                           Handle expected, Handle value, std::uintptr_t mmu_index,
                                           unsigned operation) {
  if (Hooks* hooks = translating(context)) {
    const Instance& unicorn = hooks->unicorn;
    hooks->transfers->store_if_unchanged(unicorn.temp_of(old), unicorn.temp_of(address),
                                         unicorn.temp_of(expected), unicorn.temp_of(value),
                                         {operation});
  } else {
    __real_tcg_gen_atomic_cmpxchg_i32_arm(context, old, address, expected, value, mmu_index,
                                          operation);
  }
}

}  // extern "C"
}  // namespace srsim::qemu
// NOLINTEND(bugprone-reserved-identifier)
