#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "srsim/isa/observer.hpp"

namespace srsim {

/// Hands the events of a machine that the debugger has reset to the observer of the first one.
/// Time in a trace must not run back, and no warning is given twice.
class ObserverAfterReset final : public Observer {
 public:
  explicit ObserverAfterReset(Observer* first) : first_(first) {}

  /// The observer for the machine that follows one with these cycles and warnings, and starts
  /// with this clock.
  Observer* follow(std::uint64_t cycles, const std::vector<std::string>& warnings,
                   std::uint64_t hertz) {
    cycles_before_ += cycles;
    warnings_.insert(warnings.begin(), warnings.end());
    if (first_ == nullptr) {
      return nullptr;
    }
    on_clock(0, hertz);
    return this;
  }

  void on_output(Stream stream, std::string_view text) override { first_->on_output(stream, text); }
  std::size_t read_input(std::span<char> buffer) override { return first_->read_input(buffer); }
  bool input_ready() override { return first_->input_ready(); }
  void on_access(const AccessEvent& access) override {
    AccessEvent later = access;
    later.cycle += cycles_before_;
    first_->on_access(later);
  }
  void on_warning(std::string_view text) override {
    if (!warnings_.contains(text)) {
      first_->on_warning(text);
    }
  }
  void on_clock(std::uint64_t cycle, std::uint64_t hertz) override {
    first_->on_clock(cycles_before_ + cycle, hertz);
  }

 private:
  Observer* first_;
  std::uint64_t cycles_before_ = 0;
  std::set<std::string, std::less<>> warnings_;
};

}  // namespace srsim
