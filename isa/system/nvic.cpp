#include "srsim/isa/system/nvic.hpp"

#include <algorithm>
#include <bit>
#include <utility>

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

Nvic::Nvic(unsigned priority_bits)
    : priority_mask_(static_cast<std::uint8_t>(0xFF00 >> priority_bits)) {
  for (const unsigned number : {kNmi, kHardFault, kSvCall, kDebugMonitor, kPendSv, kSysTick}) {
    enabled.set(number);
  }
}

void Nvic::reset() {
  const ExceptionSet lines = lines_;
  *this = Nvic(static_cast<unsigned>(std::popcount(priority_mask_)));
  lines_ = pending_ = lines;
}

void Nvic::set_pending(unsigned number, bool is_pending) {
  const bool was_pending = pending_.has(number);
  pending_.set(number, is_pending);
  event = event || (sends_event_on_pending && !was_pending && pending_.has(number));
}

void Nvic::set_line(unsigned irq, bool level) {
  if (level && !lines_.has(kFirstIrq + irq)) {
    set_pending(kFirstIrq + irq);
  }
  lines_.set(kFirstIrq + irq, level);
}

void Nvic::clear_pending(unsigned number) {
  if (!lines_.has(number) || active.has(number)) {
    set_pending(number, false);
  }
}

void Nvic::activate(unsigned number) {
  set_pending(number, false);
  active.set(number);
}

void Nvic::deactivate(unsigned number) {
  active.set(number, false);
  if (lines_.has(number)) {
    set_pending(number);
  }
}

int Nvic::priority(unsigned number) const {
  return number == kNmi ? -2 : number == kHardFault ? -1 : priorities_[number];
}

int Nvic::group_of(int priority) const {
  return priority < 0 ? priority : priority & ~((2 << priority_group) - 1);
}

unsigned Nvic::more_urgent(unsigned one, unsigned other) const {
  return std::pair(priority(one), one) < std::pair(priority(other), other) ? one : other;
}

unsigned Nvic::first_pending() const {
  const ExceptionSet waiting = pending_ & enabled;
  unsigned first = waiting.next(0);
  for (unsigned number = first; number != 0; number = waiting.next(number)) {
    first = more_urgent(first, number);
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
