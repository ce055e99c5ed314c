// The STM32F4's USART, on the console. Sending takes no time. A byte of input comes one frame after
// there is room for it, so none is lost.

#include <algorithm>

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/stm32/bus_peripheral.hpp"

namespace srsim {
namespace {

constexpr srsim_option kUsartOptions[] = {
    kBusOption,
    kRccBitOption,
    sdk::boolean_option("input", "true", "Receive the console's input"),
};

class Usart final : public BusPeripheral {
 public:
  explicit Usart(sdk::Host host) : BusPeripheral(host), input_ended_(!host.option<bool>("input")) {
    add("SR", 0x00, "Status; write 0 to clear RXNE or TC")
        .on_read([this] { return state_.status; },
                 [this](sdk::Access& /*access*/) {
                   receive();
                   return state_.last_seen = state_.status;
                 })
        .on_write([this](sdk::Access& access) { clear(~access.value & (kReceived | kSent)); })
        .field("IDLE", 4, 1, "A frame has passed with no byte; read SR and then DR to clear")
        .field("RXNE", 5, 1, "A byte waits to be read")
        .field("TC", 6, 1, "The last byte has been sent")
        .field("TXE", 7, 1, "Always 1");
    add("DR", 0x04, "Write: a byte to send. Read: the byte received")
        .on_read([this] { return state_.received; },
                 [this](sdk::Access& /*access*/) {
                   clear(kReceived | (std::exchange(state_.last_seen, 0) & kIdle));
                   return state_.received;
                 })
        .on_write([this](sdk::Access& access) { send(static_cast<char>(access.value)); });
    add("BRR", 0x08, "Baud rate divider, which paces the input").holds(state_.baud, 0xFFFF);
    add("CR1", 0x0C, "Enables")
        .on_read([this] { return state_.control; })
        .on_write([this](sdk::Access& access) { configure(access.value); })
        .field("RE", 2, 1, "Receiver")
        .field("IDLEIE", 4, 1, "Interrupt on IDLE")
        .field("RXNEIE", 5, 1, "Interrupt on RXNE")
        .field("TCIE", 6, 1, "Interrupt on TC")
        .field("TXEIE", 7, 1, "Interrupt on TXE")
        .field("UE", 13, 1, "The USART");
    add("CR2", 0x10, "Stop bits and modes; they have no effect").holds(state_.control2, 0x7F7F);
    add("CR3", 0x14, "DMA and flow control; they have no effect").holds(state_.control3, 0xFFF);
    add("GTPR", 0x18, "Guard time; it has no effect").holds(state_.guard_time, 0xFFFF);
  }

 private:
  // Bits of SR. CR1 has their interrupt enables in the same places.
  static constexpr std::uint32_t kIdle = 0x10;
  static constexpr std::uint32_t kReceived = 0x20;
  static constexpr std::uint32_t kSent = 0x40;
  static constexpr std::uint32_t kCanSend = 0x80;
  static constexpr std::uint32_t kReceiverOn = 0x2004;
  // Asking a silent console costs a system call, so it is asked only this often.
  static constexpr std::uint64_t kCyclesBetweenPolls = 10000;
  static constexpr std::uint64_t kCyclesWithNoBaudRate = 1000;

  /// A start bit, 8 or 9 more, and a stop bit.
  std::uint64_t frame_cycles() const {
    const bool by_eight = (state_.control & 0x8000) != 0;
    const std::uint64_t bit = by_eight ? state_.baud / 16 * 8 + state_.baud % 8 : state_.baud;
    return bit != 0 ? bit * divider() * (10 + (state_.control >> 12 & 1)) : kCyclesWithNoBaudRate;
  }

  bool is_listening() const { return (state_.control & kReceiverOn) == kReceiverOn; }
  bool expects_change() const {
    return is_listening() && (state_.status & kReceived) == 0 && (!input_ended_ || state_.in_burst);
  }

  void configure(std::uint32_t value) {
    const bool was_listening = is_listening();
    state_.control = value & 0xBFFE;  // a break is sent at once
    state_.next_frame = was_listening ? state_.next_frame : now() + frame_cycles();
  }

  void send(char byte) {
    host().console_write({&byte, 1});
    state_.status |= kSent;
    state_.sending_until = now() + frame_cycles();
  }

  void clear(std::uint32_t flags) {
    // A program may send, clear TC and then wait for it, as on the chip the byte is still leaving.
    if (now() < state_.sending_until && (state_.control & kSent) == 0) {
      flags &= ~kSent;
    }
    if ((flags & state_.status & kReceived) != 0) {
      state_.next_frame = now() + frame_cycles();
    }
    state_.status &= ~flags;
  }

  void receive() {
    if (!expects_change() || now() < state_.next_frame) {
      return;
    }
    const bool is_ready = !input_ended_ && host().console_ready();
    const int byte = is_ready ? host().console_read() : -1;
    input_ended_ |= is_ready && byte < 0;
    if (byte >= 0) {
      state_.received = static_cast<std::uint32_t>(byte);
      state_.status |= kReceived;
    } else {
      state_.status |= state_.in_burst ? kIdle : 0;
      state_.next_frame = now() + std::max(frame_cycles(), kCyclesBetweenPolls);
    }
    state_.in_burst = byte >= 0;
  }

  // With no event left at the end of the input, a WFI that waits for more is seen to be stuck.
  void settle() override {
    const bool interrupts_on_input = (state_.control & (kReceived | kIdle)) != 0;
    if (interrupts_on_input) {
      receive();
    }
    drive(0, (state_.status & state_.control) != 0);
    wake_at(interrupts_on_input && expects_change() ? state_.next_frame : SRSIM_NEVER);
  }

  void reset() override { state_ = {}; }

  struct State {
    std::uint32_t status = kSent | kCanSend;
    std::uint32_t last_seen = 0;  // in SR
    std::uint32_t received = 0;
    std::uint32_t baud = 0;
    std::uint32_t control = 0;
    std::uint32_t control2 = 0;
    std::uint32_t control3 = 0;
    std::uint32_t guard_time = 0;
    std::uint64_t next_frame = 0;
    std::uint64_t sending_until = 0;
    /// A byte has come since the line was last idle.
    bool in_burst = false;
  } state_;
  bool input_ended_;
};

}  // namespace

srsim_device_type stm32f4_usart_type() {
  return sdk::Type<Usart>("stm32f4-usart", "STM32F4 USART or UART, on the console", 0x400)
      .interrupts("global")
      .options(kUsartOptions);
}

}  // namespace srsim
