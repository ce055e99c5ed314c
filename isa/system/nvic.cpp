#include "srsim/isa/system/nvic.hpp"

#include <algorithm>
#include <bit>

namespace srsim {

std::string exception_name(unsigned number) {
  static constexpr std::array<const char*, kFirstIrq> kNames{
      "", "Reset", "NMI", "HardFault", "MemManage",    "BusFault", "UsageFault", "",
      "", "",      "",    "SVCall",    "DebugMonitor", "",         "PendSV",     "SysTick"};
  return number < kFirstIrq ? kNames[number] : "IRQ " + std::to_string(number - kFirstIrq);
}

void ExceptionSet::set(unsigned number, bool member) {
  if (number < kExceptionCount) {
    const std::uint64_t bit = 1ULL << number % 64;
    words_[number / 64] = member ? words_[number / 64] | bit : words_[number / 64] & ~bit;
  }
}

unsigned ExceptionSet::size() const {
  unsigned count = 0;
  for (unsigned number = next(0); number != 0; number = next(number)) {
    ++count;
  }
  return count;
}

unsigned ExceptionSet::next(unsigned number) const {
  for (++number; number < kExceptionCount; number = (number / 64 + 1) * 64) {
    if (const std::uint64_t rest = words_[number / 64] >> number % 64; rest != 0) {
      return number + static_cast<unsigned>(std::countr_zero(rest));
    }
  }
  return 0;
}

ExceptionSet ExceptionSet::operator&(const ExceptionSet& other) const {
  ExceptionSet both;
  for (std::size_t i = 0; i < words_.size(); ++i) {
    both.words_[i] = words_[i] & other.words_[i];
  }
  return both;
}

Nvic::Nvic() {
  for (const unsigned number : {kNmi, kHardFault, kSvCall, kPendSv, kSysTick}) {
    enabled.set(number);
  }
}

void Nvic::reset() {
  const ExceptionSet lines = lines_;
  *this = Nvic();
  lines_ = pending = lines;
}

void Nvic::set_line(unsigned irq, bool level) {
  if (level && !lines_.has(kFirstIrq + irq)) {
    pending.set(kFirstIrq + irq);
  }
  lines_.set(kFirstIrq + irq, level);
}

void Nvic::clear_pending(unsigned number) {
  if (!lines_.has(number) || active.has(number)) {
    pending.set(number, false);
  }
}

void Nvic::activate(unsigned number) {
  pending.set(number, false);
  active.set(number);
}

void Nvic::deactivate(unsigned number) {
  active.set(number, false);
  if (lines_.has(number)) {
    pending.set(number);
  }
}

int Nvic::priority(unsigned number) const {
  return number == kNmi ? -2 : number == kHardFault ? -1 : priorities[number];
}

int Nvic::group_of(int priority) const {
  return priority < 0 ? priority : priority & ~((2 << priority_group) - 1);
}

unsigned Nvic::first_pending() const {
  const ExceptionSet waiting = pending & enabled;
  unsigned first = waiting.next(0);
  for (unsigned number = first; number != 0; number = waiting.next(number)) {
    first = priority(number) < priority(first) ? number : first;
  }
  return first;
}

unsigned Nvic::first_to_preempt(const CpuMode& mode) const {
  const unsigned first = first_pending();
  return first != 0 && preempts(first, mode) ? first : 0;
}

int Nvic::execution_priority(const CpuMode& mode) const {
  int level = mode.faultmask != 0 ? -1
              : mode.primask != 0 ? 0
              : mode.basepri != 0 ? group_of(static_cast<int>(mode.basepri))
                                  : 256;
  for (unsigned number = active.next(0); number != 0; number = active.next(number)) {
    level = std::min(level, group_of(priority(number)));
  }
  return level;
}

}  // namespace srsim
