// The simulator's speed beside QEMU's, and beside a real chip's.

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "measure.hpp"

namespace srsim::bench {
namespace {

constexpr double kRealClockHz = 150e6;

enum class InMean { kNo, kYes };

std::string head_of(const std::string& programs, const std::string& qemu) {
  return fmt::format(
      "| {} | srsim, s | {}, s | ratio (least to greatest) | million instructions/s "
      "| times a 150 MHz core |\n|---|--:|--:|--:|--:|--:|\n",
      programs, qemu);
}

void require_same_output(const std::string& ours, const std::string& theirs) {
  if (ours == theirs) {
    return;
  }
  const auto parting = std::ranges::mismatch(ours, theirs).in1;
  const auto number = std::count(ours.begin(), parting, '\n') + 1;
  const auto line_of = [number](const std::string& text) {
    std::istringstream lines(text);
    std::string line;
    for (auto left = number; left > 0; --left) {
      line.clear();
      std::getline(lines, line);
    }
    return line;
  };
  throw std::runtime_error(fmt::format("line {} of its output differs\nsrsim: {}\nQEMU:  {}",
                                       number, line_of(ours), line_of(theirs)));
}

/// The two guests must print the same.
Row beside_qemu(const std::string& name, const Guest& ours, const Guest& theirs, InMean in_mean) {
  return {name, [=](const Rig& rig) {
            const Pairing pair =
                rig.side_by_side([&] { return rig.run(ours); }, [&] { return on_qemu(theirs); });
            require_same_output(pair.first.out, pair.second.out);
            fmt::print("| {} | {:.3f} | {:.3f} | {} | {:.0f} | {:.1f} |\n", name,
                       pair.first.seconds, pair.second.seconds, pair.ratio.text(),
                       million_instructions_a_second(pair.first),
                       summary_figure(pair.first, "cycles") / kRealClockHz / pair.first.seconds);
            return in_mean == InMean::kYes ? std::vector{pair.ratio.median} : std::vector<double>();
          }};
}

Row beside_qemu(const std::string& name, const Guest& guest, InMean in_mean) {
  return beside_qemu(name, guest, guest, in_mean);
}

// Long enough that neither simulator's start-up decides the ratio.
Guest harmonic(const std::string& impl) {
  return bundled("harmonic", {"impl=" + impl, "terms=50000000"});
}
Guest neuron(const std::string& impl) {
  return bundled("izhikevich", {"impl=" + impl, "spikes=3000"});
}

}  // namespace

std::vector<Table> tables_beside_qemu() {
  std::vector<Row> programs;
  for (const char* name : {"alu", "copy", "sort", "recursion", "division", "dsp", "printf"}) {
    programs.push_back(beside_qemu(name, kernel(name, 100), InMean::kYes));
  }
  programs.push_back(beside_qemu("scheduler", own_firmware("scheduler"), InMean::kYes));
  programs.push_back(beside_qemu("harmonic", harmonic("soft"), InMean::kYes));
  programs.push_back(beside_qemu("neuron", neuron("soft"), InMean::kYes));

  std::vector<Row> corners{
      beside_qemu("harmonic-5M", bundled("harmonic", {"impl=soft", "terms=5000000"}), InMean::kNo)};
  for (const char* name :
       {"indirect", "division-sites", "shared-page", "unaligned", "atomics", "exceptions"}) {
    corners.push_back(beside_qemu(name, kernel(name, 50), InMean::kNo));
  }
  corners.push_back(beside_qemu("empty", own_firmware("empty"), InMean::kNo));

  return {{head_of("program", "QEMU"), programs},
          {head_of("special case", "QEMU"), corners},
          {head_of("on the accelerator", "QEMU with `impl=soft`"),
           {beside_qemu("harmonic-accel", harmonic("accel"), harmonic("soft"), InMean::kNo),
            beside_qemu("neuron-accel", neuron("accel"), neuron("soft"), InMean::kNo)}}};
}

Table folder_table(const std::filesystem::path& folder, bool from_flash) {
  Table table{from_flash ? flash_head() : head_of("program", "QEMU"), {}};
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::filesystem::path& file = entry.path();
    if (file.extension() == ".elf") {
      const Guest guest{std::filesystem::absolute(file)};
      table.rows.push_back(from_flash ? on_cached_flash(file.stem(), guest)
                                      : beside_qemu(file.stem(), guest, InMean::kYes));
    }
  }
  if (table.rows.empty()) {
    throw std::runtime_error(folder.string() + " holds no file named *.elf");
  }
  std::ranges::sort(table.rows, {}, &Row::name);
  return table;
}

}  // namespace srsim::bench
