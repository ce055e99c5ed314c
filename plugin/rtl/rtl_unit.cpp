// The Verilog twin as a device. Values, stalls and bus errors come from its pins. The C++ model
// runs beside it for what hardware has no pin for: register names, warnings, the trace's
// explanations and a debugger's view.

#include <Vrounder_simulated.h>

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/rounder/unit.hpp"
#include "srsim/plugin/rtl/ahb_master.hpp"

namespace srsim::rtl {
namespace {

struct SingleThreadContext : VerilatedContext {
  SingleThreadContext() { threads(1); }
};

class RtlUnit final : public rounder::Unit {
 public:
  explicit RtlUnit(sdk::Host host) : Unit(host), bus_(strapped_pins(), latency()) {
    std::uint32_t offset = 0;
    rearranged_ = host.listed_register(0, offset) != nullptr;
    if (host.seed()) {
      load_seed();
    }
  }

  const char* read(sdk::Access& access) override {
    sdk::Access modelled = access;
    const char* model_error = Unit::read(modelled);
    return transfer(access, false, modelled, model_error);
  }

  const char* write(sdk::Access& access) override {
    sdk::Access modelled = access;
    const char* model_error = Unit::write(modelled);
    return transfer(access, true, modelled, model_error);
  }

 private:
  bool is_kiss64() const { return generator().algorithm == rounder::Algorithm::kKiss64; }

  Vrounder_simulated& strapped_pins() {
    pins_.adder_bits = static_cast<std::uint8_t>(design().adder_bits);
    pins_.carry_in = design().carry_in;
    pins_.unbiased = design().unbiased;
    pins_.kiss64 = is_kiss64();
    pins_.latency = static_cast<std::uint16_t>(latency());
    pins_.bf16_infinity = design().bfloat16_overflow == rounder::Bfloat16Overflow::kInfinity;
    return pins_;
  }

  void load_seed() {
    const rounder::Generator& state = generator();
    std::uint32_t offset = rounder::kGeneratorStateOffset;
    for (const std::uint32_t* word : {&state.x, &state.y, &state.z, &state.w, &state.c}) {
      if (word != &state.w || !is_kiss64()) {
        bus_.transfer({true, offset, 4, *word}, 0);
      }
      offset += 4;
    }
  }

  const char* transfer(sdk::Access& access, bool is_write, const sdk::Access& modelled,
                       const char* model_error) {
    // The Verilog has the standard offsets, so those of a map are translated.
    const sdk::Register* target = registers().find(access.offset);
    if (target == nullptr && (rearranged_ || access.offset >= rounder::kWindowSize)) {
      return model_error;
    }
    const std::uint32_t address =
        target != nullptr ? target->declared_offset() + access.offset % 4 : access.offset;
    const Response response =
        bus_.transfer({is_write, address, access.size, access.value}, access.cycle);
    if (response.error) {
      return model_error != nullptr ? model_error
                                    : "the RTL refuses an access that the C++ model takes";
    }
    access.stall = response.wait_states;
    if (!is_write) {
      access.value = response.value;
    }
    if (model_error != nullptr || access.value != modelled.value ||
        access.stall != modelled.stall) {
      host().warn("the RTL and the C++ model disagree; the run follows the RTL");
    }
    return nullptr;
  }

  SingleThreadContext context_;
  Vrounder_simulated pins_{&context_};
  AhbMaster<Vrounder_simulated> bus_;
  bool rearranged_ = false;
};

}  // namespace
}  // namespace srsim::rtl

srsim_device_type srsim::rounder_rtl_type() {
  return sdk::Type<rtl::RtlUnit>("rounder-rtl", "The rounding unit's Verilog twin, under Verilator",
                                 rounder::kWindowSize)
      .options(rounder::kOptions);
}
