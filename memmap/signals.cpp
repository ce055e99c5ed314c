#include "srsim/memmap/signals.hpp"

#include <utility>

namespace srsim {
namespace {

constexpr std::size_t kMostSignals = 4096;

}  // namespace

void Signals::connect(Listener listener) {
  listener_ = std::move(listener);
  pass_on();
}

const char* Signals::set(Change change) {
  const auto known = values_.find(change.name);
  if (known != values_.end() && known->second == change.value) {
    return nullptr;
  }
  if (known == values_.end() && values_.size() == kMostSignals) {
    return "a signal is dropped, as the machine has too many";
  }
  if (chain_.size() == kMostSignals) {
    return "a signal is dropped, as devices keep changing each other's";
  }
  values_[change.name] = change.value;
  chain_.push_back(std::move(change));
  if (chain_.size() == 1) {
    pass_on();
  }
  return nullptr;
}

void Signals::pass_on() {
  if (listener_) {
    for (std::size_t next = 0; next < chain_.size();) {  // the listener may add more
      listener_(chain_[next++]);
    }
    chain_.clear();
  }
}

}  // namespace srsim
