#pragma once

#include <atomic>
#include <string>

#include "srsim/cli/trace/trace.hpp"
#include "srsim/isa/observer.hpp"

namespace srsim::cli {

/// Joins a run to the standard streams and to its trace.
class ConsoleObserver : public Observer {
 public:
  /// `trace` may be null. If standard output is taken, the guest's goes to standard error.
  ConsoleObserver(Trace* trace, bool output_is_taken, const std::atomic<bool>& interrupt);

  void on_output(Stream stream, std::string_view text) override;
  std::size_t read_input(std::span<char> buffer) override;
  bool input_ready() override;
  void on_access(const AccessEvent& access) override;
  void on_warning(std::string_view text) override;
  void on_clock(std::uint64_t cycle, std::uint64_t hertz) override;

  /// Ends a line that the guest left open where our own messages go.
  void start_line();
  /// True if the run was ended because its output or its trace could not be written.
  bool write_failed() const { return write_failed_; }
  bool trace_failed() const { return trace_failed_; }

 private:
  Trace* trace_;
  int guest_output_;
  bool streams_are_one_;
  const std::atomic<bool>& interrupt_;
  bool mid_line_ = false;
  bool write_failed_ = false;
  bool trace_failed_ = false;
};

}  // namespace srsim::cli
