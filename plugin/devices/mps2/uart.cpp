// Arm's CMSDK APB UART, behaving as QEMU's does: a byte takes no time on the wire, input waits
// until there is room for it, and no access is a bus error.

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/mps2/cmsdk.hpp"

namespace srsim {
namespace {

// Bits of STATE (a buffer is full), CTRL (enabled) and INTSTATUS.
constexpr std::uint32_t kTx = 1;
constexpr std::uint32_t kRx = 2;
// Bit of STATE and INTSTATUS. Input is never overrun, as it waits.
constexpr std::uint32_t kTxOverrun = 4;
// CTRL's interrupt enables are INTSTATUS's bits, this far up.
constexpr unsigned kInterruptEnableShift = 2;

constexpr std::uint32_t kRxLine = 0;
constexpr std::uint32_t kTxLine = 1;

// Asking a silent console costs a system call, so it is asked only this often.
constexpr std::uint64_t kCyclesBetweenPolls = 10000;
// Input that interrupts comes no faster than this, so the interrupted program still runs.
constexpr std::uint64_t kCyclesBetweenBytes = 1000;

constexpr srsim_option kUartOptions[] = {
    sdk::boolean_option("input", nullptr, "Receive the console's input, as it does by default"),
};

class Uart final : public CmsdkPeripheral {
 public:
  explicit Uart(sdk::Host host)
      : CmsdkPeripheral(host, 0x21),
        input_ended_(host.has("input") && !host.option<bool>("input")) {
    add("DATA", 0x000, "Write: a byte to send. Read: the byte received")
        .on_read([this] { return received_; }, [this](sdk::Access& access) { return take(access); })
        .on_write([this](sdk::Access& access) { send(static_cast<char>(access.value)); });
    add("STATE", 0x004, "The buffers; write 1 to clear an overrun")
        .on_read([this] { return state_; },
                 [this](sdk::Access& access) {
                   poll(access.cycle);
                   return state_;
                 })
        .on_write([this](sdk::Access& access) { clear(access.value & kTxOverrun); })
        .field("TXFULL", 0, 1, "A byte waits to be sent")
        .field("RXFULL", 1, 1, "A byte waits to be read")
        .field("TXOVERRUN", 2, 1, "A byte was written while TXFULL")
        .field("RXOVERRUN", 3, 1, "Always 0");
    add("CTRL", 0x008, "Enables")
        .on_read([this] { return control_; })
        .on_write([this](sdk::Access& access) { configure(access); })
        .field("TX_EN", 0, 1, "Transmitter")
        .field("RX_EN", 1, 1, "Receiver")
        .field("TX_INTEN", 2, 1, "Interrupt when a byte has been sent")
        .field("RX_INTEN", 3, 1, "Interrupt when a byte has arrived")
        .field("TXO_INTEN", 4, 1, "Show TXOVERRUN in INTSTATUS")
        .field("RXO_INTEN", 5, 1, "Show RXOVERRUN in INTSTATUS");
    add("INTSTATUS", 0x00C, "Pending interrupts; write 1 to clear")
        .on_read([this] { return interrupt_status(); })
        .on_write([this](sdk::Access& access) { clear(access.value); })
        .field("TX", 0, 1, "A byte has been sent")
        .field("RX", 1, 1, "A byte has arrived")
        .field("TXO", 2, 1, "Transmit overrun")
        .field("RXO", 3, 1, "Receive overrun");
    add("BAUDDIV", 0x010, "Baud rate divider; it has no effect").holds(divider_, 0xFFFFF);
  }

  void on_event(std::uint64_t cycle) override {
    poll(cycle);
    listen(cycle);
  }

  std::string explain(const sdk::Register* target, const sdk::Access& access,
                      bool /*is_write*/) override {
    const auto byte = static_cast<char>(access.value);
    if (target == nullptr || target->declared_offset() != 0 || byte < ' ' || byte > '~') {
      return {};
    }
    return {'\'', byte, '\''};
  }

 private:
  std::uint32_t interrupt_enables() const { return control_ >> kInterruptEnableShift; }
  std::uint32_t interrupt_status() const {
    return pending_ | (state_ & interrupt_enables() & kTxOverrun);
  }

  void set_pending(std::uint32_t pending) {
    pending_ = pending;
    drive(kRxLine, (pending & kRx) != 0);
    drive(kTxLine, (pending & kTx) != 0);
  }

  void reset() override {
    set_pending(0);
    state_ = control_ = divider_ = received_ = 0;
  }

  void raise(std::uint32_t cause) { set_pending(pending_ | (cause & interrupt_enables())); }

  void clear(std::uint32_t causes) {
    state_ &= ~(causes & kTxOverrun);
    set_pending(pending_ & ~causes);
  }

  void configure(const sdk::Access& access) {
    control_ = access.value & 0x7F;
    listen(access.cycle);
  }

  void send(char byte) {
    if ((state_ & kTx) != 0) {
      state_ |= kTxOverrun;
      if ((interrupt_status() & kTxOverrun) != 0) {
        host().warn("the overrun interrupt shows in INTSTATUS, but its line is not modelled");
      }
    } else if ((control_ & kTx) == 0) {
      state_ |= kTx;
      host().warn("DATA is written while CTRL.TX_EN is 0: as on QEMU, nothing is sent from now on");
    } else {
      host().console_write({&byte, 1});
      raise(kTx);
    }
  }

  std::uint32_t take(const sdk::Access& access) {
    poll(access.cycle);
    state_ &= ~kRx;
    listen(access.cycle);
    return received_;
  }

  bool can_receive() const { return (control_ & kRx) != 0 && (state_ & kRx) == 0 && !input_ended_; }
  bool interrupts_on_input() const { return (interrupt_enables() & kRx) != 0; }

  void poll(std::uint64_t cycle) {
    if (!can_receive() || cycle < next_poll_) {
      return;
    }
    if (!host().console_ready()) {
      next_poll_ = cycle + kCyclesBetweenPolls;
      return;
    }
    const int byte = host().console_read();
    input_ended_ = byte < 0;
    if (!input_ended_) {
      received_ = static_cast<std::uint32_t>(byte);
      state_ |= kRx;
      raise(kRx);
    }
  }

  // With no event left at the end of the input, a WFI that waits for more is seen to be stuck.
  void listen(std::uint64_t cycle) {
    if (can_receive() && interrupts_on_input()) {
      if (next_poll_ <= cycle) {
        next_poll_ = cycle + kCyclesBetweenBytes;
      }
      host().schedule(next_poll_);
    }
  }

  std::uint32_t state_ = 0;
  std::uint32_t control_ = 0;
  std::uint32_t pending_ = 0;
  std::uint32_t divider_ = 0;
  std::uint32_t received_ = 0;
  std::uint64_t next_poll_ = 0;
  bool input_ended_;
};

}  // namespace

srsim_device_type cmsdk_uart_type() {
  return sdk::Type<Uart>("cmsdk-uart", "Arm CMSDK APB UART, on the console")
      .interrupts("rx|tx")
      .options(kUartOptions);
}

}  // namespace srsim
