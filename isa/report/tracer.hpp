#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/isa/decode/decoder.hpp"
#include "srsim/isa/machine.hpp"
#include "srsim/isa/report/console.hpp"
#include "srsim/isa/report/origin.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

/// Listens to the bus, and tells the observer of each access to a peripheral.
class Tracer {
 public:
  Tracer(Tracing tracing, Bus& bus, const Origin& origin, const Program& program, Decoder& decoder,
         Console& console);

 private:
  /// The words for one instruction, kept because they are slow to find.
  struct Words {
    std::uint32_t address = 1;
    std::uint32_t encoding = 0;
    std::string_view symbol;
    std::string disassembly;
  };

  const Words& words_for_origin();
  void record(const MappedDevice& device, const Transfer& transfer);

  bool explains_;
  const Bus& bus_;
  const Origin& origin_;
  const Program& program_;
  Decoder& decoder_;
  Console& console_;
  std::vector<Words> known_;
};

}  // namespace srsim
