#include "srsim/plugin/device_instance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "srsim/plugin/host/c_structs.hpp"
#include "srsim/plugin/host/escaped_exception.hpp"
#include "srsim/plugin/host/guard.hpp"
#include "srsim/plugin/host/services.hpp"
#include "srsim/plugin/host/sites.hpp"

namespace srsim {
namespace {

constexpr const char* kDeviceIsGone = "the device has crashed, or was destroyed";

constexpr std::uint32_t low_bytes(std::uint32_t value, unsigned size) {
  return size >= 4 ? value : value & ((1U << (8 * size)) - 1);
}

using Create = std::function<void*(const srsim_host*)>;

std::optional<TraceField> trace_field(std::string_view name, const srsim_value& value) {
  switch (value.kind) {
    case SRSIM_VALUE_UNSIGNED:
      return TraceField{name, value.integer};
    case SRSIM_VALUE_SIGNED:
      return TraceField{name, static_cast<std::int64_t>(value.integer)};
    case SRSIM_VALUE_REAL:
      return TraceField{name, value.real};
    case SRSIM_VALUE_BOOLEAN:
      return TraceField{name, value.integer != 0};
    case SRSIM_VALUE_TEXT:
      return TraceField{name, std::string_view(value.text != nullptr ? value.text : "")};
    default:
      return std::nullopt;
  }
}

/// Keeps the library of a plugin that has crashed loaded, as its destructors cannot be trusted.
void never_unload(const DeviceType& type) {
  struct Kept {
    DeviceType type;
    const Kept* earlier;
  };
  static std::atomic<const Kept*> last;  // a list, so that a leak checker finds them all
  auto* kept = new Kept{type, nullptr};
  kept->earlier = last.exchange(kept);
}

}  // namespace

struct DeviceInstance::State {
  State(const DeviceType& type, const DeviceSettings& settings, DeviceHost& host)
      : calls(type.interface()),
        machine(host),
        is_guarded(!type.library().empty() && guard::is_on()),
        sites(type),
        services(type, settings, host, sites.none()) {}
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { close(); }

  void open(const Create& create) {
    const srsim_host& host = services.interface();
    if (!survives([&] {
          try {
            device = create(&host);
          } catch (...) {
            host.refuse(host.context, nullptr, keep_exception());
          }
        })) {
      const guard::Crash crash = note_crash("create");
      const std::string place = fmt::format("device type '{}'", services.type().name());
      crash.hung ? throw Error(place, crash.text) : throw PluginCrash(place, crash.text);
    }
    registers = services.finish_creation(device != nullptr);
  }

  void close() {
    call("destroy", [this](void* last) -> const char* {
      calls.destroy(last);
      return nullptr;
    });
    device = nullptr;
  }

  template <typename Function>
  bool survives(const Function& function) const {
    if (!is_guarded) {
      function();
      return true;
    }
    guard::prepare_thread();
    return guard::survives(function);
  }

  /// The callback's text, or that of the exception that left it. After a crash `device` is null.
  template <typename Callback, typename... Arguments>
  const char* call(const char* name, Callback callback, Arguments... arguments) {
    const char* text = kDeviceIsGone;
    if (device != nullptr && !survives([&] {
          try {
            text = callback(device, arguments...);
          } catch (...) {
            text = keep_exception();
          }
        })) {
      return give_up(name);
    }
    return text;
  }
  [[gnu::cold, gnu::noinline]] const char* keep_exception() {
    exception_text = describe_escaped_exception();
    return exception_text.c_str();
  }

  guard::Crash note_crash(const char* callback) {
    device = nullptr;
    never_unload(services.type());
    const auto [what, hung] = guard::last_crash(callback);
    const std::string options = services.options_text();
    return {fmt::format("the plugin {}{} {}", services.type().library(),
                        options.empty() ? "" : " (" + options + ")", what),
            hung};
  }
  [[gnu::cold, gnu::noinline]] const char* give_up(const char* callback) {
    const guard::Crash crash = note_crash(callback);
    machine.on_crash(crash.text, crash.hung);
    return kDeviceIsGone;
  }

  /// For a callback that has no access to refuse.
  void warn_if_failed(std::string_view what, const char* error) {
    if (error != nullptr && device != nullptr) {
      machine.warn(fmt::format("{}: {}", what, error));
    }
  }

  srsim_access access(std::uint32_t offset, unsigned size, std::uint32_t value, std::uint64_t cycle,
                      srsim_site* site) {
    return {sizeof(srsim_access),
            offset,
            size,
            value,
            cycle,
            0,
            site != nullptr ? site : sites.dropped()};
  }

  // A pipelined access starts in the last cycle of the instruction before it, which may be just
  // before an event that has run. A device's time must not go backward.
  std::uint64_t not_before_event(std::uint64_t cycle) const { return std::max(cycle, last_event); }

  srsim_device_type calls;
  DeviceHost& machine;
  bool is_guarded;
  Sites sites;
  Services services;  // keeps the library loaded
  void* device = nullptr;
  std::vector<RegisterInfo> registers;
  std::vector<TraceField> fields;
  std::string exception_text;
  std::uint64_t last_event = 0;
  bool explainable = false;
};

DeviceInstance::DeviceInstance(const DeviceType& type, const DeviceSettings& settings,
                               DeviceHost& host)
    : DeviceInstance(type, settings, host, type.interface().create) {}

DeviceInstance::DeviceInstance(const DeviceType& type, const DeviceSettings& settings,
                               DeviceHost& host, const Create& create)
    : state_(std::make_unique<State>(type, settings, host)) {
  state_->open(create);
}

DeviceInstance::~DeviceInstance() = default;

void DeviceInstance::close() { state_->close(); }

AccessResult DeviceInstance::read(std::uint32_t offset, unsigned size, std::uint64_t cycle,
                                  srsim_site* site) {
  srsim_access access = state_->access(offset, size, 0, state_->not_before_event(cycle), site);
  const char* error = state_->call("read", state_->calls.read, &access);
  state_->explainable = error == nullptr;
  return {low_bytes(access.value, size), access.stall, error};
}

AccessResult DeviceInstance::write(std::uint32_t offset, unsigned size, std::uint32_t value,
                                   std::uint64_t cycle, srsim_site* site) {
  srsim_access access =
      state_->access(offset, size, low_bytes(value, size), state_->not_before_event(cycle), site);
  const char* error = state_->call("write", state_->calls.write, &access);
  state_->explainable = error == nullptr;
  return {0, access.stall, error};
}

srsim_site* DeviceInstance::site_at(std::uint32_t pc) { return state_->sites.at(pc); }

std::vector<SiteCounts> DeviceInstance::counts() const { return state_->sites.counts(); }

const srsim_handler* DeviceInstance::bind(std::uint32_t offset, unsigned size, bool is_write) {
  const srsim_handler* bound = nullptr;
  if (state_->calls.bind != nullptr) {
    state_->call("bind", [&](void* device) -> const char* {
      bound = state_->calls.bind(device, offset, size, is_write ? 1 : 0);
      return nullptr;
    });
  }
  return bound;
}

const char* DeviceInstance::give_up_handler(bool is_write) {
  return state_->give_up(is_write ? "write" : "read");
}

std::optional<std::uint32_t> DeviceInstance::peek(std::uint32_t offset, unsigned size,
                                                  std::uint64_t cycle) const {
  srsim_access access = state_->access(offset, size, 0, cycle, nullptr);
  if (state_->calls.peek == nullptr ||
      state_->call("peek", state_->calls.peek, &access) != nullptr) {
    return std::nullopt;
  }
  return low_bytes(access.value, size);
}

void DeviceInstance::on_event(std::uint64_t cycle) {
  if (state_->calls.on_event == nullptr) {
    return;
  }
  if ((state_->calls.flags & SRSIM_TAKES_EARLY_ACCESSES) == 0) {
    state_->last_event = cycle;
  }
  state_->services.begin_event(cycle);
  state_->warn_if_failed("its scheduled event failed",
                         state_->call("on_event", state_->calls.on_event, cycle));
}

void DeviceInstance::on_signal(const std::string& name, std::uint64_t value, std::uint64_t cycle) {
  if (state_->calls.on_signal == nullptr) {
    return;
  }
  if (const char* error = state_->call("on_signal", state_->calls.on_signal, name.c_str(), value,
                                       state_->not_before_event(cycle))) {
    state_->warn_if_failed("it failed to take the signal '" + name + "'", error);
  }
}

// What a plugin returns is read within its call, since the pointer may be what is wrong.
std::string DeviceInstance::explain() const {
  std::string_view text;
  if (state_->calls.explain != nullptr && state_->explainable) {
    const char* thrown = state_->call("explain", [&](void* device) -> const char* {
      const char* theirs = state_->calls.explain(device);
      text = theirs != nullptr ? theirs : "";
      return nullptr;
    });
    text = thrown != nullptr ? thrown : text;
  }
  return std::string(text);
}

std::span<const TraceField> DeviceInstance::describe() const {
  const std::vector<std::string>& names = state_->services.type().trace_fields();
  state_->fields.clear();
  if (state_->calls.describe == nullptr || names.empty() || !state_->explainable) {
    return {};
  }
  const char* error = state_->call("describe", [&](void* device) {
    std::array<srsim_value, SRSIM_MOST_TRACE_FIELDS> values{};
    const char* cause = state_->calls.describe(device, values.data());
    for (std::size_t i = 0; cause == nullptr && i < names.size(); ++i) {
      if (const auto field = trace_field(names[i], values[i])) {
        state_->fields.push_back(*field);
      }
    }
    return cause;
  });
  state_->warn_if_failed("it failed to describe an access", error);
  return state_->fields;
}

const std::vector<RegisterInfo>& DeviceInstance::registers() const { return state_->registers; }

}  // namespace srsim
