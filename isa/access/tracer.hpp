#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/isa/decode/decoder.hpp"
#include "srsim/isa/machine.hpp"
#include "srsim/isa/report/console.hpp"

namespace srsim {

/// One transfer on the bus.
struct Transfer {
  const Instruction* instruction = nullptr;
  std::uint64_t cycle = 0;
  std::uint32_t address = 0;
  unsigned size = 0;
  bool is_write = false;
  std::uint32_t value = 0;  // of a write
};

/// Tells the observer of each access to a peripheral.
class Tracer {
 public:
  Tracer(Tracing tracing, const Program& program, Decoder& decoder, Console& console);

  bool on() const { return tracing_ != Tracing::kOff; }
  bool explains() const { return tracing_ == Tracing::kExplained; }
  void record(const Transfer& transfer, std::uint32_t value_read, std::string_view device,
              std::string_view register_name, std::string_view explanation);

 private:
  /// The words for one instruction, kept because they are slow to find.
  struct Site {
    std::uint32_t address = 1;
    std::uint32_t encoding = 0;
    std::string_view symbol;
    std::string disassembly;
  };

  Tracing tracing_;
  const Program& program_;
  Decoder& decoder_;
  Console& console_;
  std::vector<Site> sites_;
};

}  // namespace srsim
