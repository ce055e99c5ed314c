#include "srsim/isa/semihosting/semihost.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <set>

#include "srsim/isa/semihosting/file_service.hpp"
#include "srsim/isa/semihosting/operations.hpp"
#include "srsim/isa/semihosting/request.hpp"

namespace srsim {
namespace {

using semihosting::Failure;
using semihosting::Request;

constexpr std::uint32_t kFailed = ~0U;
/// What QEMU leaves in r0 where the specification leaves it undefined.
constexpr std::uint32_t kCorrupted = 0xDEADBEEF;
constexpr std::uint32_t kTicksPerSecond = 1'000'000'000;

void end_guest(SemihostReply& reply, std::uint32_t reason, std::uint32_t status) {
  if (reason == semihosting::kApplicationExit) {
    reply.exit_code = static_cast<int>(status & 0xFF);  // as a process's status is
  } else {
    reply.exit_code = 1;
    reply.message = "the guest stopped with " + semihosting::exit_reason_name(reason);
  }
}

/// For the program's name, which the user did not choose as an argument.
std::string as_one_word(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return c == ' ' || c == '"' || c == '\''; }, '_');
  return name;
}

/// The name is relative, so that the file lies in the root folder.
std::uint32_t give_temporary_name(const Request& request) {
  const std::string name = fmt::format("srsim-{:02x}.tmp", request.field(1) & 0xFF);
  if (name.size() >= request.field(2)) {
    throw Failure{ERANGE};
  }
  request.write_text(request.field(0), name);
  return 0;
}

}  // namespace

struct Semihost::State {
  State(SemihostSettings given, Bus& memory, SemihostClient& machine)
      : settings(std::move(given)), bus(memory), client(machine), files(settings.root, client) {}

  void serve(std::uint32_t operation, const Request& request, SemihostReply& reply);
  std::uint32_t give_command_line(const Request& request);
  std::uint32_t give_heap_info(const Request& request) const;
  std::uint64_t time_in(std::uint32_t units_per_second, const Request& request) const;
  void warn(std::uint32_t operation, std::string_view text);

  SemihostSettings settings;
  Bus& bus;
  SemihostClient& client;
  semihosting::FileService files;
  int last_error = 0;
  std::set<std::string> warnings;
};

/// Each text once, and not without end, for a guest may fail in a loop.
void Semihost::State::warn(std::uint32_t operation, std::string_view text) {
  constexpr std::size_t kMostWarnings = 32;
  if (warnings.size() == kMostWarnings) {
    return;
  }
  const auto [warning, is_new] = warnings.insert(
      fmt::format("semihosting {}: {}", semihosting::operation_name(operation), text));
  if (is_new) {
    client.warn(*warning);
  }
  if (warnings.size() == kMostWarnings) {
    client.warn("semihosting: further warnings are left out");
  }
}

std::uint64_t Semihost::State::time_in(std::uint32_t units_per_second,
                                       const Request& request) const {
  return bus.timeline().time_at(request.cycle(), units_per_second);
}

std::uint32_t Semihost::State::give_command_line(const Request& request) {
  std::string line;
  for (const std::string& word : settings.command_line) {
    const bool is_argument = &word != settings.command_line.data();
    line += is_argument ? ' ' + word : as_one_word(word);
    const bool is_quoted = word.starts_with('"') || word.starts_with('\'');
    if (is_argument && !is_quoted && (word.empty() || word.find(' ') != std::string::npos)) {
      warn(semihosting::kGetCommandLine,
           fmt::format("the guest splits its command line at spaces, so '{}' will not arrive as "
                       "one argument",
                       word));
    }
  }
  if (line.size() >= request.field(1)) {
    throw Failure{E2BIG,
                  fmt::format("the command line needs {} bytes, and the guest has room for {}",
                              line.size() + 1, request.field(1))};
  }
  request.write_text(request.field(0), line);
  request.set_field(1, static_cast<std::uint32_t>(line.size()));
  return 0;
}

std::uint32_t Semihost::State::give_heap_info(const Request& request) const {
  const BootState& boot = settings.boot;
  std::uint32_t address = request.field(0);
  request.require(address, 16);
  for (const std::uint32_t word :
       {boot.heap_base, boot.heap_limit, boot.stack_base, boot.stack_limit}) {
    request.write_word(address, word);
    address += 4;
  }
  return 0;
}

/// If this throws, `reply.r0` already holds the operation's sign of failure.
void Semihost::State::serve(std::uint32_t operation, const Request& request, SemihostReply& reply) {
  using enum semihosting::Operation;
  std::uint32_t& r0 = reply.r0;
  r0 = kFailed;
  switch (operation) {
    case kOpen:
      r0 = files.open(request);
      return;
    case kClose:
      r0 = files.close(request);
      return;
    case kWriteChar: {
      std::uint8_t byte = 0;
      r0 = kCorrupted;
      request.read(request.parameter(), {&byte, 1});
      client.output(Stream::kOut, {reinterpret_cast<const char*>(&byte), 1});
      return;
    }
    case kWriteText:
      r0 = kCorrupted;
      client.output(Stream::kOut, request.read_text(request.parameter()));
      return;
    case kWrite:
      files.write(request, r0);
      return;
    case kRead:
      files.read(request, r0);
      return;
    case kReadChar:
      if (char byte = 0; client.input({&byte, 1}) == 1) {
        r0 = static_cast<std::uint8_t>(byte);
      }
      return;
    case kIsError:
      r0 = request.field(0) >> 31;
      return;
    case kIsTty:
      // Never, so that a guest's buffering, and so its counts, do not depend on the user's
      // terminal.
      files.file(request);
      r0 = 0;
      throw Failure{ENOTTY};
    case kSeek:
      r0 = files.seek(request);
      return;
    case kFileLength:
      r0 = files.file(request).length();
      return;
    case kTemporaryName:
      r0 = give_temporary_name(request);
      return;
    case kRemove:
      r0 = files.remove(request);
      return;
    case kRename:
      r0 = files.rename(request);
      return;
    case kClock:
      r0 = static_cast<std::uint32_t>(time_in(100, request));
      return;
    case kTime:
      r0 = static_cast<std::uint32_t>(time_in(1, request));
      return;
    case kSystem:
      throw Failure{EPERM, "refused: a guest may not run commands on the host"};
    case kErrno:
      r0 = static_cast<std::uint32_t>(last_error);
      return;
    case kGetCommandLine:
      r0 = give_command_line(request);
      return;
    case kHeapInfo:
      r0 = give_heap_info(request);
      return;
    case kExit:
      end_guest(reply, request.parameter(), 0);
      return;
    case kExitExtended:
      end_guest(reply, request.field(0), request.field(1));
      return;
    case kElapsed: {
      const std::uint64_t ticks = time_in(kTicksPerSecond, request);
      request.require(request.parameter(), 8);
      request.set_field(0, static_cast<std::uint32_t>(ticks));
      request.set_field(1, static_cast<std::uint32_t>(ticks >> 32));
      r0 = 0;
      return;
    }
    case kTickFrequency:
      r0 = kTicksPerSecond;
      return;
    default:
      throw Failure{ENOSYS, "there is no such operation"};
  }
}

Semihost::Semihost(SemihostSettings settings, Bus& bus, SemihostClient& client)
    : state_(std::make_unique<State>(std::move(settings), bus, client)) {}

Semihost::~Semihost() = default;

SemihostReply Semihost::call(std::uint32_t operation, std::uint32_t parameter,
                             std::uint64_t cycle) {
  SemihostReply reply;
  try {
    state_->serve(operation, Request(state_->bus, parameter, cycle), reply);
  } catch (const Failure& failure) {
    state_->last_error = failure.number;
    if (!failure.warning.empty()) {
      state_->warn(operation, failure.warning);
    }
  }
  return reply;
}

}  // namespace srsim
