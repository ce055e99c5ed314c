// SPDX-License-Identifier: MIT
// Copyright (c) the srsim authors
#pragma once

#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "host.hpp"

namespace srsim::sdk {

using Access = srsim_access;
using Site = srsim_site;

/// Holds the access until `cycle`, if that is still to come.
inline void stall_until(Access& access, std::uint64_t cycle) {
  if (cycle > access.cycle) {
    const std::uint64_t wait = cycle - access.cycle;
    access.stall = wait < UINT32_MAX ? static_cast<std::uint32_t>(wait) : UINT32_MAX;
  }
}

namespace detail {

/// The cause of a bus error for the exception that is being handled. `text` holds it.
[[gnu::cold, gnu::noinline]] inline const char* describe_exception(std::string& text) noexcept {
  try {
    throw;
  } catch (const std::exception& error) {
    text = error.what();
    return text.c_str();
  } catch (...) {
    return "the device threw an unknown exception";
  }
}

/// What a register does on a read or on a write. It keeps the type of its function, so that the
/// compiler can put that function's body into the simulator's handler.
class Action {
 public:
  template <typename Function>
  void set(Function function) {
    const auto closure = std::make_shared<Closure<Function>>(std::move(function));
    replace(closure);
    run_ = [closure](Access& access) { closure->function(access); };
    handler_ = {Closure<Function>::call, closure.get()};
  }
  void clear() {
    replace(nullptr);
    run_ = nullptr;
  }

  explicit operator bool() const { return static_cast<bool>(run_); }
  void operator()(Access& access) const { run_(access); }
  const srsim_handler& bind() const {
    is_bound_ = true;
    return handler_;
  }

 private:
  struct ClosureBase {
    /// Set once the action has another function.
    const Action* successor = nullptr;
    std::string error;
  };
  template <typename Function>
  struct Closure : ClosureBase {
    explicit Closure(Function its_function) : function(std::move(its_function)) {}
    [[gnu::flatten]] static const char* call(void* self, Access* access) noexcept {
      Closure& closure = *static_cast<Closure*>(self);
      if (closure.successor != nullptr) {
        return closure.successor->run_in_place_of(closure, *access);
      }
      try {
        closure.function(*access);
        return nullptr;
      } catch (...) {
        return describe_exception(closure.error);
      }
    }
    Function function;
  };

  // The simulator keeps a handler for good, so one that it has must lead to the new function.
  void replace(std::shared_ptr<ClosureBase> next) {
    if (std::exchange(is_bound_, false) && present_) {
      present_->successor = this;
      replaced_.push_back(present_);
    }
    present_ = std::move(next);
  }
  [[gnu::cold, gnu::noinline]] const char* run_in_place_of(ClosureBase& replaced,
                                                           Access& access) const noexcept {
    if (!run_) {
      return "the register no longer takes this access";
    }
    try {
      run_(access);
      return nullptr;
    } catch (...) {
      return describe_exception(replaced.error);
    }
  }

  std::function<void(Access&)> run_;
  srsim_handler handler_{};
  std::shared_ptr<ClosureBase> present_;
  std::vector<std::shared_ptr<ClosureBase>> replaced_;
  mutable bool is_bound_ = false;
};

/// For lambdas and the like. What may be null goes through std::function.
template <typename Function>
using IfClosure = std::enable_if_t<!std::is_assignable_v<Function&, std::nullptr_t>>;

}  // namespace detail

/// One 32-bit register. It is readable if it has a way to be read, and likewise writable.
class Register {
 public:
  using Value = std::function<std::uint32_t()>;
  using Read = std::function<std::uint32_t(Access&)>;
  using Write = std::function<void(Access&)>;

  Register(std::string name, std::uint32_t offset, std::string description)
      : name_(std::move(name)), description_(std::move(description)), declared_offset_(offset) {}

  /// `value` must change nothing, as a debugger calls it too.
  Register& on_read(Value value) {
    value_ = std::move(value);
    if (!read_has_effect_) {
      value_ ? read_.set([value = value_](Access& access) { access.value = value(); })
             : read_.clear();
    }
    return *this;
  }
  /// For a read that stalls or changes the device. A debugger gets `value`.
  template <typename Function, typename = detail::IfClosure<Function>>
  Register& on_read(Value value, Function read) {
    read_has_effect_ = true;
    read_.set([read = std::move(read)](Access& access) mutable {
      access.value = static_cast<std::uint32_t>(read(access));
    });
    return on_read(std::move(value));
  }
  Register& on_read(Value value, Read read) {
    read_has_effect_ = false;
    return read ? on_read(std::move(value),
                          [read = std::move(read)](Access& access) { return read(access); })
                : on_read(std::move(value));
  }
  template <typename Function, typename = detail::IfClosure<Function>>
  Register& on_write(Function write) {
    write_.set(std::move(write));
    return *this;
  }
  Register& on_write(Write write) {
    write ? write_.set(std::move(write)) : write_.clear();
    return *this;
  }
  /// Reads and writes a member of the device. Bits outside `mask` are written as 0.
  Register& holds(std::uint32_t& variable, std::uint32_t mask = UINT32_MAX) {
    on_read([&variable] { return variable; });
    return on_write([&variable, mask](Access& access) { variable = access.value & mask; });
  }
  /// The sizes in bytes, or-ed together, that work at the register's own offset. By default, 4.
  Register& sizes(std::uint32_t read, std::uint32_t write) {
    read_sizes_ = read;
    write_sizes_ = write;
    return *this;
  }
  /// Names some bits for the exports. The texts must outlive the device's constructor.
  Register& field(const char* name, std::uint32_t low_bit, std::uint32_t width,
                  const char* description) {
    fields_.push_back({sizeof(srsim_field), low_bit, width, name, description});
    return *this;
  }

  const std::string& name() const { return name_; }
  /// Where it is unless a map moves it.
  std::uint32_t declared_offset() const { return declared_offset_; }

 private:
  friend class RegisterBank;

  Value value_;
  detail::Action read_;
  detail::Action write_;
  bool read_has_effect_ = false;
  std::uint32_t read_sizes_ = 4;
  std::uint32_t write_sizes_ = 4;
  std::string name_;
  std::string description_;
  std::uint32_t declared_offset_;
  std::vector<srsim_field> fields_;
};

/// Decodes offsets to registers. Its accesses return null, or the cause of a bus error.
class RegisterBank {
 public:
  Register& add(std::string name, std::uint32_t offset, std::string description) {
    return registers_.emplace_back(std::move(name), offset, std::move(description));
  }

  /// Tells the simulator of each register, with its present value as the one at reset, and places
  /// it where the map says. The simulator refuses the device if two collide.
  void publish(const Host& host) {
    for (const Register& entry : registers_) {
      const std::uint32_t flags = (entry.value_ ? SRSIM_READABLE : 0) |
                                  (entry.write_ ? SRSIM_WRITABLE : 0) |
                                  (entry.read_has_effect_ ? SRSIM_READ_HAS_EFFECT : 0);
      const std::uint32_t offset = host.add_register(
          {sizeof(srsim_register), entry.declared_offset_, flags, entry.value_ ? entry.value_() : 0,
           entry.name_.c_str(), entry.description_.c_str(), entry.fields_.data(),
           static_cast<std::uint32_t>(entry.fields_.size())});
      if (flags != 0) {
        place(offset / 4, entry);
      }
    }
  }

  /// The register that holds this byte, or null.
  const Register* find(std::uint32_t offset) const {
    if (offset / 4 < near_.size()) {
      return near_[offset / 4];
    }
    const auto found = far_.find(offset / 4);
    return found != far_.end() ? found->second : nullptr;
  }

  /// Why `entry`, which may be null, does not take this access; or null.
  static const char* refusal(const Register* entry, const Access& access, bool is_write) {
    if (entry == nullptr) {
      return "no register is at this offset";
    }
    if (is_write ? !entry->write_ : !entry->value_) {
      return is_write ? "the register is read-only" : "the register is write-only";
    }
    if (access.offset % 4 != 0) {
      return "the access is not aligned with the register";
    }
    if ((access.size & (is_write ? entry->write_sizes_ : entry->read_sizes_)) == 0) {
      return "the register does not take an access of this size";
    }
    return nullptr;
  }

  const char* read(Access& access) const {
    const Register* entry = find(access.offset);
    const char* error = refusal(entry, access, false);
    if (error == nullptr) {
      entry->read_(access);
    }
    return error;
  }

  const char* write(Access& access) const {
    const Register* entry = find(access.offset);
    const char* error = refusal(entry, access, true);
    if (error == nullptr) {
      entry->write_(access);
    }
    return error;
  }

  const char* peek(Access& access) const {
    const Register* entry = find(access.offset);
    const char* error = refusal(entry, access, false);
    if (error == nullptr) {
      access.value = entry->value_();
    }
    return error;
  }

  /// Null for an access that would be refused.
  const srsim_handler* bind(const Access& access, bool is_write) const {
    const Register* entry = find(access.offset);
    if (refusal(entry, access, is_write) != nullptr) {
      return nullptr;
    }
    return &(is_write ? entry->write_ : entry->read_).bind();
  }

 private:
  // The first 64 KiB are a table. The rest is sparse, so that a large window costs nothing.
  static constexpr std::uint32_t kNearWords = 0x4000;

  void place(std::uint32_t word, const Register& entry) {
    if (word >= kNearWords) {
      far_[word] = &entry;
      return;
    }
    if (word >= near_.size()) {
      near_.resize(word + 1);
    }
    near_[word] = &entry;
  }

  std::deque<Register> registers_;
  std::vector<const Register*> near_;
  std::map<std::uint32_t, const Register*> far_;
};

}  // namespace srsim::sdk
