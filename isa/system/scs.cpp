#include "srsim/isa/system/scs.hpp"

#include "srsim/isa/system/nvic_registers.hpp"

namespace srsim {
namespace {

enum ScsOffset : std::uint32_t {
  kIctr = 0x004,
  kActlr = 0x008,
  kSystCsr = 0x010,
  kSystRvr = 0x014,
  kSystCvr = 0x018,
  kSystCalib = 0x01C,
  kCpuid = 0xD00,
  kVtor = 0xD08,
  kAircr = 0xD0C,
  kScr = 0xD10,
  kCcr = 0xD14,
  kCfsr = 0xD28,
  kHfsr = 0xD2C,
  kDfsr = 0xD30,
  kMmfar = 0xD34,
  kBfar = 0xD38,
  kAfsr = 0xD3C,
  kCpacr = 0xD88,
  kMpuType = 0xD90,
  kMpuCtrl = 0xD94,
  kMpuLast = 0xDB8,
  kDhcsr = 0xDF0,
  kDemcr = 0xDFC,
  kFpccr = 0xF34,
  kFpcar = 0xF38,
  kFpdscr = 0xF3C,
  kMvfr0 = 0xF40,
  kMvfr1 = 0xF44,
};

constexpr auto kScsNames = std::to_array<CoreRegisterName>({
    {kIctr, "ICTR"},         {kActlr, "ACTLR"},       {kSystCsr, "SYST_CSR"},
    {kSystRvr, "SYST_RVR"},  {kSystCvr, "SYST_CVR"},  {kSystCalib, "SYST_CALIB"},
    {0x100, "NVIC_ISER", 8}, {0x180, "NVIC_ICER", 8}, {0x200, "NVIC_ISPR", 8},
    {0x280, "NVIC_ICPR", 8}, {0x300, "NVIC_IABR", 8}, {0x400, "NVIC_IPR", 60},
    {kCpuid, "CPUID"},       {0xD04, "ICSR"},         {kVtor, "VTOR"},
    {kAircr, "AIRCR"},       {kScr, "SCR"},           {kCcr, "CCR"},
    {0xD18, "SHPR1"},        {0xD1C, "SHPR2"},        {0xD20, "SHPR3"},
    {0xD24, "SHCSR"},        {kCfsr, "CFSR"},         {kHfsr, "HFSR"},
    {kDfsr, "DFSR"},         {kMmfar, "MMFAR"},       {kBfar, "BFAR"},
    {kAfsr, "AFSR"},         {kCpacr, "CPACR"},       {kMpuType, "MPU_TYPE"},
    {kMpuCtrl, "MPU_CTRL"},  {0xD98, "MPU_RNR"},      {0xD9C, "MPU_RBAR"},
    {0xDA0, "MPU_RASR"},     {kDhcsr, "DHCSR"},       {kDemcr, "DEMCR"},
    {kStirOffset, "STIR"},   {kFpccr, "FPCCR"},       {kFpcar, "FPCAR"},
    {kFpdscr, "FPDSCR"},     {kMvfr0, "MVFR0"},       {kMvfr1, "MVFR1"},
});

/// A register that holds what is written to some of its bits.
struct PlainRegister {
  std::uint32_t offset;
  std::uint32_t SystemControl::*value;
  std::uint32_t writable;
};

constexpr auto kPlainRegisters = std::to_array<PlainRegister>({
    {kVtor, &SystemControl::vtor, 0xFFFFFF80},
    {kScr, &SystemControl::scr, 0x16},
    {kCcr, &SystemControl::ccr, 0x31B},
    {kCfsr, &SystemControl::cfsr, 0},
    {kHfsr, &SystemControl::hfsr, 0},
    {kMmfar, &SystemControl::mmfar, ~0U},
    {kBfar, &SystemControl::bfar, ~0U},
    {kCpacr, &SystemControl::cpacr, 0xF00000},
    {kDemcr, &SystemControl::demcr, 0x010F07F1},
    {kFpccr, &SystemControl::fpccr, 0xC000017B},
    {kFpcar, &SystemControl::fpcar, ~7U},
    {kFpdscr, &SystemControl::fpdscr, 0x07C00000},
});

/// Settings that the guest can make and the simulator ignores.
struct Unmodelled {
  std::uint32_t offset;
  std::uint32_t bits;
  std::string_view warning;
};

constexpr auto kUnmodelled = std::to_array<Unmodelled>({
    {kMpuCtrl, 1, "scs: the MPU is enabled, but MPU enforcement is not modelled"},
    {kActlr, ~0U, "scs: ACTLR's effect on timing is not modelled"},
    {kCcr, 0x100, "scs: CCR.BFHFNMIGN is not modelled"},
    {kDemcr, 0xF0000, "scs: the debug monitor is not modelled"},
});

bool is_inert(std::uint32_t offset) {
  return offset == kActlr || (offset >= kMpuCtrl && offset <= kMpuLast);
}

}  // namespace

Scs::Scs(const CpuSpec& spec, Nvic& controller, Cpu& cpu, RunState& run, BlockStore& blocks,
         Warnings& warnings)
    : nvic(controller),
      spec_(spec),
      cpu_(cpu),
      run_(run),
      blocks_(blocks),
      warnings_(warnings),
      systick_(spec.clock_hz) {}

void Scs::reset(bool has_vector_table, std::uint32_t vector_table) {
  nvic.reset();
  systick_ = SysTick(spec_.clock_hz);
  inert_.clear();
  control = {.vtor = vector_table, .demcr = control.demcr, .has_vector_table = has_vector_table};
  control.float_defaults_changed = true;
  set_alignment_trap();
  set_coprocessor_access(has_vector_table ? 0 : 0xF00000);
}

void Scs::set_coprocessor_access(std::uint32_t value) {
  control.cpacr = spec_.model == CpuModel::kCortexM3 ? 0 : value;
  blocks_.set_rule(&BlockRules::fpu_usable, (control.cpacr & 0x100000) != 0);
  if ((control.cpacr & 0x300000) == 0x100000) {
    warnings_.add("scs: limiting the FPU to privileged code is not modelled");
  }
}

void Scs::set_alignment_trap() {
  blocks_.set_rule(&BlockRules::trap_unaligned, (control.ccr & SystemControl::kTrapUnaligned) != 0);
}

void Scs::advance_timer(std::uint64_t cycle) {
  if (systick_.advance(cycle)) {
    nvic.pending.set(kSysTick);
    run_.leave_engine();
  }
}

void Scs::recheck_pending() {
  if (nvic.has_pending()) {
    run_.leave_engine();
  }
}

std::optional<std::uint32_t> Scs::peek(std::uint32_t offset, std::uint64_t cycle) const {
  if (offset >= kSystCsr && offset <= kSystCvr) {
    SysTick timer = systick_;
    timer.advance(cycle);
    return offset == kSystCsr ? timer.control : offset == kSystRvr ? timer.reload : timer.current;
  }
  if (offset == kFpccr && (cpu_.mode().control & kControlFloatContext) != 0) {
    return control.fpccr & ~SystemControl::kSavePending;  // the handler has used the FPU
  }
  const auto word = read_nvic(nvic, offset, cpu_.xpsr() & kExceptionNumberMask);
  return word ? word : read_control(offset);
}

std::optional<std::uint32_t> Scs::read_control(std::uint32_t offset) const {
  for (const PlainRegister& plain : kPlainRegisters) {
    if (plain.offset == offset) {
      return control.*plain.value;
    }
  }
  if (is_inert(offset)) {
    return inert_.contains(offset) ? inert_.at(offset) : 0;
  }
  const bool has_fpu = spec_.model != CpuModel::kCortexM3;
  switch (offset) {
    case kIctr:
      return (kExceptionCount - kFirstIrq - 1) / 32;
    case kSystCalib:
      return SysTick::kReferenceHz / 100 - 1;
    case kCpuid:
      return has_fpu ? 0x410FC240 : 0x410FC231;
    case kAircr:
      return 0xFA050000 | nvic.priority_group << 8;
    case kMpuType:
      return 8 << 8;
    case kMvfr0:
      return has_fpu ? 0x10110021 : 0;
    case kMvfr1:
      return has_fpu ? 0x11000011 : 0;
    case kDfsr:
    case kAfsr:
    case kDhcsr:
      return 0;
    default:
      return std::nullopt;
  }
}

void Scs::was_read(std::uint32_t offset, std::uint64_t cycle) {
  if (offset == kSystCsr) {
    advance_timer(cycle);
    systick_.control &= ~SysTick::kCountFlag;
  }
}

bool Scs::write(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
                std::uint64_t cycle) {
  for (const Unmodelled& setting : kUnmodelled) {
    if (setting.offset == offset && (value & setting.bits) != 0) {
      warnings_.add(setting.warning);
    }
  }
  bool modelled = true;
  if (offset >= kSystCsr && offset <= kSystCvr) {
    advance_timer(cycle);
    write_timer(offset, value, lanes);
  } else if (is_inert(offset)) {
    merge(inert_[offset], value, lanes);
  } else {
    modelled = write_nvic(nvic, offset, value, lanes) || write_control(offset, value, lanes);
  }
  recheck_pending();
  return modelled;
}

void Scs::write_timer(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes) {
  if (offset == kSystCsr) {
    merge(systick_.control, value, lanes & 7);
    if ((systick_.control & (SysTick::kEnable | SysTick::kCoreClock)) == SysTick::kEnable) {
      warnings_.add("scs: SysTick's reference clock is taken to be 1 MHz");
    }
  } else if (offset == kSystRvr) {
    merge(systick_.reload, value, lanes & 0xFFFFFF);
  } else {
    systick_.current = 0;
    systick_.control &= ~SysTick::kCountFlag;
  }
  run_.meter.expire();
}

bool Scs::write_control(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes) {
  for (const PlainRegister& plain : kPlainRegisters) {
    if (plain.offset == offset) {
      merge(control.*plain.value, value, lanes & plain.writable);
    }
  }
  if (offset == kVtor) {
    control.has_vector_table = true;
  } else if (offset == kCfsr) {
    control.cfsr &= ~value;
  } else if (offset == kHfsr) {
    control.hfsr &= ~value;
  } else if (offset == kFpccr || offset == kFpdscr) {
    control.float_defaults_changed = true;
    run_.leave_engine();
  } else if (offset == kCcr) {
    set_alignment_trap();
  } else if (offset == kCpacr) {
    set_coprocessor_access(control.cpacr);
  } else if (offset == kAircr && value >> 16 == 0x05FA) {
    nvic.priority_group = value >> 8 & 7;
    control.reset_requested = (value & 5) != 0;
    run_.leave_engine();
  }
  return read_control(offset).has_value();
}

std::span<const CoreRegisterName> Scs::names() const { return kScsNames; }

bool Scs::is_public(std::uint32_t offset) const {
  return offset == kStirOffset && (control.ccr & SystemControl::kUserMayPend) != 0;
}

}  // namespace srsim
