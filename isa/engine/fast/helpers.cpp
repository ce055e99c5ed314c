#include "srsim/isa/engine/fast/helpers.hpp"

#include <dlfcn.h>

#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <unordered_map>

namespace srsim::qemu {
namespace {

/// float_status.
struct FloatStatus {
  std::uint8_t tininess;
  std::uint8_t rounding_mode;
  std::uint8_t flags;
  std::uint8_t precision;
  bool flushes_results;
  bool flushes_inputs;
};

/// True if the host's result is the guest's, and sets no flag that is not set already.
bool host_result_stands(float result, const FloatStatus& status) {
  constexpr std::uint8_t kInexact = 32;
  return status.rounding_mode == 0 && (status.flags & kInexact) != 0 && !status.flushes_inputs &&
         std::fabs(result) > std::numeric_limits<float>::min() &&
         std::fabs(result) <= std::numeric_limits<float>::max();
}

float as_float(std::uint32_t bits) { return std::bit_cast<float>(bits); }

template <typename Operation>
struct Binary {
  static std::uint32_t run(std::uint32_t a, std::uint32_t b, FloatStatus* status) {
    const float result = Operation()(as_float(a), as_float(b));
    return host_result_stands(result, *status) ? std::bit_cast<std::uint32_t>(result)
                                               : original(a, b, status);
  }
  static inline decltype(&run) original = nullptr;
};

#ifdef __x86_64__
struct Fused {
  [[gnu::target("fma")]] static std::uint32_t run(std::uint32_t a, std::uint32_t b, std::uint32_t c,
                                                  FloatStatus* status) {
    const float result = __builtin_fmaf(as_float(a), as_float(b), as_float(c));
    return host_result_stands(result, *status) ? std::bit_cast<std::uint32_t>(result)
                                               : original(a, b, c, status);
  }
  static inline decltype(&run) original = nullptr;
};
#endif

using HelperForms = std::unordered_map<const void*, const void*>;

void* find_helper(const std::string& name) {
  return dlsym(RTLD_NEXT, ("helper_" + name + "_arm").c_str());
}

template <typename Shortcut>
void add_shortcut(HelperForms& forms, const char* name) {
  Shortcut::original = reinterpret_cast<decltype(Shortcut::original)>(find_helper(name));
  forms[find_helper(name)] = reinterpret_cast<const void*>(&Shortcut::run);
}

HelperForms find_pure_forms() {
  HelperForms forms;
  for (const char* name :
       {"vfp_negs",      "vfp_abss",  "vfp_sqrts",    "vfp_muladds",  "vfp_cmps",
        "vfp_cmpes",     "vfp_sitos", "vfp_uitos",    "vfp_tosizs",   "vfp_touizs",
        "vfp_get_fpscr", "add_setq",  "add_saturate", "sub_saturate", "ssat",
        "usat",          "qadd16",    "qsub16",       "sxtb16",       "uxtb16"}) {
    forms[find_helper(name)] = find_helper(name);
  }
  add_shortcut<Binary<std::plus<float>>>(forms, "vfp_adds");
  add_shortcut<Binary<std::minus<float>>>(forms, "vfp_subs");
  add_shortcut<Binary<std::multiplies<float>>>(forms, "vfp_muls");
  add_shortcut<Binary<std::divides<float>>>(forms, "vfp_divs");
#ifdef __x86_64__
  if (__builtin_cpu_supports("fma")) {
    add_shortcut<Fused>(forms, "vfp_muladds");
  }
#endif
  return forms;
}

}  // namespace

const void* pure_form_of(const void* helper) {
  static const HelperForms kForms = find_pure_forms();
  const auto found = kForms.find(helper);
  return found != kForms.end() ? found->second : nullptr;
}

}  // namespace srsim::qemu
