#include "srsim/isa/gdb/server.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <system_error>

#include "srsim/base/descriptor.hpp"
#include "srsim/base/error.hpp"
#include "srsim/isa/gdb/session.hpp"

namespace srsim {
namespace {

constexpr int kSocketFlags = SOCK_CLOEXEC | SOCK_NONBLOCK;

using Time = std::chrono::steady_clock::time_point;
constexpr std::chrono::seconds kWaitForReturn{10};

bool worth_retrying() { return errno == EAGAIN || errno == EINTR || errno == ECONNABORTED; }

Error socket_error(std::uint16_t port, std::string_view action) {
  const std::string cause = std::generic_category().message(errno);
  return {fmt::format("127.0.0.1:{}", port), fmt::format("cannot {} GDB: {}", action, cause)};
}

}  // namespace

/// A socket that never blocks for longer than it takes to notice an interrupt.
class GdbServer::Socket : public gdb::Link {
 public:
  explicit Socket(int descriptor, const std::atomic<bool>* interrupt = nullptr)
      : descriptor_(descriptor), interrupt_(interrupt) {}

  int descriptor() const { return descriptor_.get(); }

  void enable(int level, int option) const {
    const int on = 1;
    setsockopt(descriptor(), level, option, &on, sizeof on);
  }

  /// False if an interrupt or the deadline comes first.
  bool wait_for(short event, const std::atomic<bool>* interrupt,
                Time deadline = Time::max()) const {
    constexpr int kMilliseconds = 20;
    pollfd request{descriptor(), event, 0};
    while ((interrupt == nullptr || !*interrupt) && std::chrono::steady_clock::now() < deadline) {
      if (poll(&request, 1, kMilliseconds) > 0) {
        return true;
      }
    }
    return false;
  }

  std::optional<std::string> receive(bool wait) override {
    std::array<char, 4096> buffer{};
    while (!wait || wait_for(POLLIN, interrupt_)) {
      const ssize_t count = recv(descriptor(), buffer.data(), buffer.size(), 0);
      if (count > 0) {
        return std::string(buffer.data(), static_cast<std::size_t>(count));
      }
      if (count == 0 || !worth_retrying()) {
        break;
      }
      if (!wait) {
        return "";
      }
    }
    return std::nullopt;
  }

  /// A failure shows at the next `receive`.
  void send(std::string_view bytes) override {
    while (!bytes.empty()) {
      const ssize_t count = ::send(descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
      if (count >= 0) {
        bytes.remove_prefix(static_cast<std::size_t>(count));
      } else if (!worth_retrying() || !wait_for(POLLOUT, interrupt_)) {
        return;
      }
    }
  }

  /// GDB acknowledges the last packet, and reports an error if the socket has closed by then.
  void linger() const {
    constexpr int kMilliseconds = 200;
    pollfd request{descriptor(), POLLRDHUP, 0};
    poll(&request, 1, kMilliseconds);
  }

 private:
  Descriptor descriptor_;
  const std::atomic<bool>* interrupt_;
};

GdbServer::GdbServer(std::uint16_t port)
    : listener_(std::make_unique<Socket>(socket(AF_INET, SOCK_STREAM | kSocketFlags, 0))) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  address.sin_port = htons(port);
  auto* const generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  const int descriptor = listener_->descriptor();
  if (descriptor >= 0) {
    listener_->enable(SOL_SOCKET, SO_REUSEADDR);  // the last run's connection may still be closing
  }
  if (descriptor < 0 || bind(descriptor, generic, size) != 0 || listen(descriptor, 1) != 0 ||
      getsockname(descriptor, generic, &size) != 0) {
    throw socket_error(port, "listen for");
  }
  port_ = ntohs(address.sin_port);
}

GdbServer::~GdbServer() = default;

void GdbServer::serve(DebugTarget& target, const std::atomic<bool>* interrupt) {
  using enum gdb::SessionEnd;
  gdb::SessionEnd end = kNeverSpoke;
  Time deadline = Time::max();
  while ((end == kNeverSpoke || end == kMayReturn) &&
         listener_->wait_for(POLLIN, interrupt, deadline)) {
    Socket peer(accept4(listener_->descriptor(), nullptr, nullptr, kSocketFlags), interrupt);
    if (peer.descriptor() >= 0) {
      peer.enable(IPPROTO_TCP, TCP_NODELAY);
      end = gdb::run_session(target, peer);
      peer.linger();
      if (end == kMayReturn) {
        deadline = std::chrono::steady_clock::now() + kWaitForReturn;
      }
    } else if (!worth_retrying()) {
      throw socket_error(port_, "accept");
    }
  }
  if (end != kDetached) {
    target.kill();
  }
}

}  // namespace srsim
