#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/isa/elf/loader.hpp"
#include "srsim/isa/observer.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

/// What semihosting needs from the machine. None of these throws.
class SemihostClient {
 public:
  virtual ~SemihostClient() = default;
  virtual void output(Stream stream, std::string_view text) = 0;
  virtual std::size_t input(std::span<char> buffer) = 0;
  virtual void warn(std::string_view text) = 0;
};

struct SemihostSettings {
  /// argv[0] first.
  std::vector<std::string> command_line;
  std::filesystem::path root;
  BootState boot;
};

struct SemihostReply {
  std::uint32_t r0 = 0;
  /// Set if the guest has ended; `message` then says why, unless it was a normal exit.
  std::optional<int> exit_code;
  std::string message;
};

/// Arm semihosting: the service behind BKPT 0xAB.
class Semihost {
 public:
  /// Throws Error if the root is no folder.
  Semihost(SemihostSettings settings, Bus& bus, SemihostClient& client);
  ~Semihost();

  SemihostReply call(std::uint32_t operation, std::uint32_t parameter, std::uint64_t cycle);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace srsim
