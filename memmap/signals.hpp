#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <string>

namespace srsim {

/// The named values that devices give one another. Changes are passed on one at a time, in order.
class Signals {
 public:
  struct Change {
    std::string name;
    std::uint64_t value = 0;
    std::uint64_t cycle = 0;
    const void* sender = nullptr;
  };
  using Listener = std::function<void(const Change&)>;

  /// Changes wait until there is a listener.
  void connect(Listener listener);
  /// Null, or why the change is dropped.
  const char* set(Change change);
  bool is_set(const std::string& name) const { return values_.contains(name); }

 private:
  void pass_on();

  Listener listener_;
  std::map<std::string, std::uint64_t> values_;
  /// Those that wait, and before them those of the same chain that have been passed on.
  std::deque<Change> chain_;
};

}  // namespace srsim
