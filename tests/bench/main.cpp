#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <exception>
#include <set>
#include <stdexcept>
#include <string>

#include "measure.hpp"
#include "support/paths.hpp"

namespace srsim::bench {
namespace {

std::vector<Table> own_tables() {
  std::vector<Table> tables = tables_beside_qemu();
  tables.push_back(table_of_flash());
  tables.push_back(table_of_features());
  return tables;
}

void print_help() {
  fmt::print(
      "usage: ./dev bench [--rounds N] [--srsim PROGRAM] [--flash] [NAME | FOLDER]...\n"
      "  --rounds N       how often each is run; default 5\n"
      "  --srsim PROGRAM  measure another srsim, on this build's firmware and plugin\n"
      "  --flash          run each FOLDER from cached flash and from RAM, in place of QEMU\n"
      "  FOLDER           run each *.elf in it on the default map, and on QEMU's mps2-an386.\n"
      "                   It must exit with 0, and print the same on both\n"
      "With no NAME or FOLDER, all of these are measured, which takes a few minutes:\n");
  for (const Table& table : own_tables()) {
    for (const Row& row : table.rows) {
      fmt::print("{}{}", &row == table.rows.data() ? "  " : " ", row.name);
    }
    fmt::print("\n");
  }
}

int rounds_in(const std::string& word) {
  int rounds = 0;
  const char* end = word.data() + word.size();
  if (std::from_chars(word.data(), end, rounds).ptr != end || rounds < 1) {
    throw std::runtime_error("--rounds takes a positive number, not '" + word + "'");
  }
  return rounds;
}

/// The rows that the words name, and then a table for each word that is a folder.
std::vector<Table> chosen_tables(std::set<std::string> words) {
  const bool from_flash = words.erase("--flash") != 0;
  std::vector<Table> tables = own_tables();
  std::set<std::string> folders = words;
  for (Table& table : tables) {
    std::erase_if(table.rows,
                  [&](const Row& row) { return !words.empty() && folders.erase(row.name) == 0; });
  }
  std::erase_if(tables, [](const Table& table) { return table.rows.empty(); });
  for (const std::string& folder : folders) {
    if (!std::filesystem::is_directory(folder)) {
      throw std::runtime_error("'" + folder + "' is no option, row or folder; see --help");
    }
    tables.push_back(folder_table(folder, from_flash));
  }
  return tables;
}

/// Ratios, each with its row's name.
using Column = std::vector<std::pair<double, std::string>>;

void print_summary(const std::vector<Column>& columns) {
  std::string means;
  std::string worsts;
  for (const Column& column : columns) {
    double log_sum = 0;
    for (const auto& [ratio, name] : column) {
      log_sum += std::log(ratio);
    }
    means += fmt::format(" **{:.2f}** |", std::exp(log_sum / static_cast<double>(column.size())));
    const auto [ratio, name] = std::ranges::max(column);
    worsts += fmt::format(" **{:.2f}** ({}) |", ratio, name);
  }
  fmt::print("| **geometric mean of {}** | | |{}\n", columns.front().size(), means);
  fmt::print("| **worst** | | |{}\n", worsts);
}

/// False if a row failed. The table then has no mean, which would flatter.
bool print_table(const Rig& rig, const Table& table) {
  fmt::print("{}", table.head);
  bool complete = true;
  std::vector<Column> columns;
  for (const Row& row : table.rows) {
    try {
      const std::vector<double> ratios = row.measure(rig);
      columns.resize(std::max(columns.size(), ratios.size()));
      for (std::size_t i = 0; i < ratios.size(); ++i) {
        columns[i].emplace_back(ratios[i], row.name);
      }
    } catch (const std::exception& error) {
      fmt::print("| {} | failed |\n", row.name);
      fmt::print(stderr, "bench: {}: {}\n", row.name, error.what());
      complete = false;
    }
  }
  if (complete && !columns.empty() && columns.front().size() > 1) {
    print_summary(columns);
  }
  fmt::print("\n");
  return complete;
}

int run_benchmark(const test::Command& arguments) {
  Rig rig{test::srsim_program()};
  std::set<std::string> words;
  for (auto word = arguments.begin(); word != arguments.end(); ++word) {
    const auto value = [&] {
      if (word + 1 == arguments.end()) {
        throw std::runtime_error(*word + " needs a value");
      }
      return *++word;
    };
    if (*word == "--help" || *word == "-h") {
      print_help();
      return 0;
    }
    if (*word == "--rounds") {
      rig.rounds = rounds_in(value());
    } else if (*word == "--srsim") {
      rig.program = std::filesystem::absolute(value());
    } else {
      words.insert(*word);
    }
  }
  const std::vector<Table> tables = chosen_tables(words);
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  fmt::print(stderr, "bench: {}: {}", rig.program.string(), rig.srsim({"--version"}).out);
  bool complete = true;
  for (const Table& table : tables) {
    complete = print_table(rig, table) && complete;
  }
  return complete ? 0 : 1;
}

}  // namespace
}  // namespace srsim::bench

int main(int argc, char** argv) try {
  return srsim::bench::run_benchmark({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench: %s\n", error.what());
  return 2;
}
