#include "srsim/isa/engine/fast/fast_engine.hpp"

#include <utility>

namespace srsim {

constinit thread_local FastEngine* FastEngine::current_ = nullptr;

class FastEngine::Scope {
 public:
  explicit Scope(FastEngine* engine) : outer_(std::exchange(current_, engine)) {}
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;
  ~Scope() { current_ = outer_; }

 private:
  FastEngine* outer_;
};

FastEngine::FastEngine(const EngineParts& engine_parts, const qemu::Library& library)
    : parts(engine_parts), unicorn{library} {
  const Scope scope(this);
  parts.cpu.open();
  if (qemu::Env* env = unicorn.env; attached()) {
    parts.cpu.use_view({env->regs.data(), env->floats.data(), &env->thumb, &env->condexec_bits});
  }
}

CpuStop FastEngine::run(bool single_steps) {
  const Scope scope(this);
  unicorn.env->hflags &= ~qemu::kSingleStepFlag;
  unicorn.env->hflags |= single_steps ? qemu::kSingleStepFlag : 0;
  return parts.cpu.start();
}

void FastEngine::forget(AddressRange code) {
  runtime.forget(code);
  parts.cpu.drop_translations(code.address, code.size);
}

std::unique_ptr<Engine> make_fast_engine(const EngineParts& parts) {
  const qemu::Library* library = qemu::library();
  if (library == nullptr) {
    return nullptr;
  }
  auto engine = std::make_unique<FastEngine>(parts, *library);
  return engine->attached() ? std::move(engine) : nullptr;
}

}  // namespace srsim
