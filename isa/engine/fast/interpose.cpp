// Functions of Unicorn 2.0.1 that the program defines again. The dynamic linker binds the library's
// own calls to these. Each passes a call on unless it comes from this thread's fast engine.

#include <dlfcn.h>

#include <algorithm>

#include "srsim/isa/engine/check.hpp"
#include "srsim/isa/engine/fast/fast_engine.hpp"
#include "srsim/isa/engine/fast/helpers.hpp"

#if defined(__x86_64__) && UC_API_MAJOR == 2 && UC_API_MINOR == 0 && UC_API_PATCH == 1

namespace srsim::qemu {
namespace {

template <typename Function>
bool look_up(Function*& function, const char* name) {
  function = reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
  return function != nullptr;
}

/// Unicorn's own version of the function `ours`.
template <auto ours>
auto original(const char* name) {
  static const auto function = reinterpret_cast<decltype(ours)>(dlsym(RTLD_NEXT, name));
  return function;
}

FastEngine* engine_of(const Env* env) {
  FastEngine* engine = FastEngine::current();
  return engine != nullptr && engine->unicorn.env == env ? engine : nullptr;
}

FastEngine* engine_of(const Context* context) {
  FastEngine* engine = FastEngine::current();
  return engine != nullptr && engine->unicorn.context == context ? engine : nullptr;
}

template <auto ours>
void emit_access(const char* name, Context* context, Handle value, Handle address,
                 std::uintptr_t mmu_index, unsigned operation) {
  FastEngine* engine = engine_of(context);
  original<ours>(name)(context, value, address, mmu_index,
                       engine != nullptr ? engine->translator.adjust_access(operation) : operation);
}

template <auto ours, unsigned size>
std::uint64_t load(const char* name, Env* env, std::uint32_t address, unsigned operation,
                   std::uintptr_t host_pc) {
  FastEngine* engine = engine_of(env);
  if (engine == nullptr) {
    return original<ours>(name)(env, address, operation, host_pc);
  }
  std::uint64_t value = engine->runtime.load(address, std::min(size, 4U), operation, host_pc);
  if constexpr (size == 8) {
    value |= std::uint64_t{engine->runtime.load(address + 4, 4, operation, host_pc)} << 32;
  }
  return value;
}

template <auto ours, typename Value>
void store(const char* name, Env* env, std::uint32_t address, Value value, unsigned operation,
           std::uintptr_t host_pc) {
  FastEngine* engine = engine_of(env);
  if (engine == nullptr) {
    return original<ours>(name)(env, address, value, operation, host_pc);
  }
  engine->runtime.store(address, std::min<unsigned>(sizeof value, 4),
                        static_cast<std::uint32_t>(value), operation, host_pc);
  if constexpr (sizeof value == 8) {
    engine->runtime.store(address + 4, 4, static_cast<std::uint32_t>(value >> 32), operation,
                          host_pc);
  }
}

}  // namespace

extern "C" {

Temp* tcg_global_mem_new_internal_arm(Context* context, int type, Handle base, std::intptr_t offset,
                                      const char* name) {
  Temp* temp =
      original<tcg_global_mem_new_internal_arm>(__func__)(context, type, base, offset, name);
  FastEngine* engine = FastEngine::current();
  if (engine != nullptr && !engine->attached() && offset >= 0 && offset < 64) {
    engine->unicorn.context = context;
    engine->unicorn.env_temp = reinterpret_cast<Temp*>(reinterpret_cast<Handle>(context) + base);
    engine->unicorn.register_temps[static_cast<std::size_t>(offset / 4)] = temp;
  }
  return temp;
}

void arm_rebuild_hflags_arm(Env* env) {
  original<arm_rebuild_hflags_arm>(__func__)(env);
  FastEngine* engine = FastEngine::current();
  if (engine != nullptr && engine->unicorn.env == nullptr) {
    engine->unicorn.env = env;
  }
}

void translator_loop_arm(const TranslatorOps* ops, Disassembly* state, CpuState* cpu,
                         Translation* translation, int max_instructions) {
  FastEngine* engine = FastEngine::current();
  if (engine == nullptr || engine->unicorn.env->cpu() != cpu) {
    return original<translator_loop_arm>(__func__)(ops, state, cpu, translation, max_instructions);
  }
  engine->translator.translate(*ops, *state, *translation);
}

// Unicorn polls for a stop request after each access. The meter does that once for each block.
void check_exit_request_arm(Context* context) {
  if (engine_of(context) == nullptr) {
    original<check_exit_request_arm>(__func__)(context);
  }
}

void tcg_gen_lookup_and_goto_ptr_arm(Context* context) {
  FastEngine* engine = engine_of(context);
  if (engine == nullptr || !engine->translator.emit_jump()) {
    original<tcg_gen_lookup_and_goto_ptr_arm>(__func__)(context);
  }
}

void tcg_gen_callN_arm(Context* context, void* helper, Temp* result, int count, Temp** arguments) {
  FastEngine* engine = engine_of(context);
  if (const void* pure = engine != nullptr ? pure_form_of(helper) : nullptr) {
    Emitter(engine->unicorn)
        .call(pure, {arguments, static_cast<std::size_t>(count)}, result,
              Emitter::Registers::kIgnored);
  } else {
    original<tcg_gen_callN_arm>(__func__)(context, helper, result, count, arguments);
  }
}

#define SRSIM_EMIT_ACCESS(name)                                                       \
  void name(Context* context, Handle value, Handle address, std::uintptr_t mmu_index, \
            unsigned operation) {                                                     \
    emit_access<name>(#name, context, value, address, mmu_index, operation);          \
  }
#define SRSIM_LOAD(name, size)                                            \
  std::uint64_t name(Env* env, std::uint32_t address, unsigned operation, \
                     std::uintptr_t host_pc) {                            \
    return load<name, size>(#name, env, address, operation, host_pc);     \
  }
#define SRSIM_STORE(name, Value)                                              \
  void name(Env* env, std::uint32_t address, Value value, unsigned operation, \
            std::uintptr_t host_pc) {                                         \
    store<name>(#name, env, address, value, operation, host_pc);              \
  }

SRSIM_EMIT_ACCESS(tcg_gen_qemu_ld_i32_arm)
SRSIM_EMIT_ACCESS(tcg_gen_qemu_ld_i64_arm)
SRSIM_EMIT_ACCESS(tcg_gen_qemu_st_i32_arm)
SRSIM_EMIT_ACCESS(tcg_gen_qemu_st_i64_arm)
SRSIM_LOAD(helper_ret_ldub_mmu_arm, 1)
SRSIM_LOAD(helper_le_lduw_mmu_arm, 2)
SRSIM_LOAD(helper_le_ldul_mmu_arm, 4)
SRSIM_LOAD(helper_le_ldq_mmu_arm, 8)
SRSIM_STORE(helper_ret_stb_mmu_arm, std::uint8_t)
SRSIM_STORE(helper_le_stw_mmu_arm, std::uint16_t)
SRSIM_STORE(helper_le_stl_mmu_arm, std::uint32_t)
SRSIM_STORE(helper_le_stq_mmu_arm, std::uint64_t)

}  // extern "C"

const Library* library() {
  static const std::optional<Library> found = []() -> std::optional<Library> {
    Library functions{};
    const bool usable = is_unicorn_2_0_1() && look_up(functions.emit, "tcg_emit_op_arm") &&
                        look_up(functions.new_temp, "tcg_temp_new_internal_arm") &&
                        look_up(functions.free_temp, "tcg_temp_free_internal_arm") &&
                        look_up(functions.new_label, "gen_new_label_arm") &&
                        look_up(functions.branch_if_32, "tcg_gen_brcondi_i32_arm") &&
                        look_up(functions.branch_if_64, "tcg_gen_brcond_i64_arm") &&
                        look_up(functions.minimum_32, "tcg_gen_umin_i32_arm") &&
                        look_up(functions.absolute_32, "tcg_gen_abs_i32_arm") &&
                        look_up(functions.leading_zeros_32, "tcg_gen_clzi_i32_arm") &&
                        look_up(functions.test_condition, "arm_test_cc_arm") &&
                        look_up(functions.free_condition, "arm_free_cc_arm") &&
                        look_up(functions.goto_translation, "tcg_gen_goto_tb_arm") &&
                        look_up(functions.exit_translation, "tcg_gen_exit_tb_arm") &&
                        look_up(functions.restart_translation, "tcg_func_start_arm") &&
                        look_up(functions.find_translation, "helper_lookup_tb_ptr_arm") &&
                        look_up(functions.restore_state, "cpu_restore_state_arm") &&
                        look_up(functions.exit_loop, "cpu_loop_exit_arm") &&
                        look_up(functions.flush_tlb, "tlb_flush_arm") &&
                        look_up(functions.set_dirty, "tlb_set_dirty_arm") &&
                        look_up(functions.load_byte, "helper_ret_ldub_mmu_arm");
    return usable ? std::optional(functions) : std::nullopt;
  }();
  return found ? &*found : nullptr;
}

}  // namespace srsim::qemu

#else

const srsim::qemu::Library* srsim::qemu::library() { return nullptr; }

#endif
