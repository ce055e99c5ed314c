#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "srsim/isa/debug_target.hpp"

namespace srsim {

/// Lets GDB drive a machine, over TCP on 127.0.0.1 alone.
class GdbServer {
 public:
  /// Starts to listen; port 0 takes any free one. Throws Error if the port cannot be had.
  explicit GdbServer(std::uint16_t port);
  ~GdbServer();

  std::uint16_t port() const { return port_; }

  /// Waits for one debugger, and obeys it. After it detaches, the program is ready to run on.
  /// If it kills the program or hangs up, or `interrupt` turns true, the run ends as interrupted.
  /// But after `target extended-remote` hangs up, another debugger has ten seconds to take over.
  void serve(DebugTarget& target, const std::atomic<bool>* interrupt = nullptr);

 private:
  class Socket;
  std::unique_ptr<Socket> listener_;
  std::uint16_t port_ = 0;
};

}  // namespace srsim
