#include "srsim/cli/run/machine_options.hpp"

#include "srsim/base/error.hpp"
#include "srsim/cli/io/workloads.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/isa/elf/file/digest.hpp"
#include "srsim/isa/elf/file/elf_file.hpp"

namespace srsim::cli {

void MachineOptions::declare(Usage& usage) {
  usage.add_options(
      "The machine",
      {text_option("--map", "NAME|FILE",
                   "A built-in map (see 'srsim list') or a YAML file; default: default", map_),
       list_option("--set", "DEVICE.KEY=VALUE",
                   "Override a device's option; also cpu.clock=... and MEMORY.wait_states=...",
                   map_options_.overrides),
       flag("--allow-plugins", "Let the map load plugins, which are native code",
            map_options_.allow_plugins),
       number_option("--seed", "N", "Seed the generators", run_.seed),
       list_option(
           "--region", "SYMBOL",
           "Count a function from its first instruction through its return, callees included",
           run_.regions),
       number_option("--max-instructions", "N", "Stop a runaway, with status 124",
                     run_.max_instructions),
       text_option("--root", "DIR",
                   "The only folder whose files the guest may open; default: the current one",
                   root_)});
  usage.add_options(
      "The simulator",
      {choice_option("--timing", {"default", "precise"},
                     "Only a label in the result: every access is timed by its address",
                     [this](std::size_t i) { run_.timing = static_cast<TimingChoice>(i); }),
       choice_option("--engine", {"auto", "fast", "plain"},
                     "'plain' is slower and gives the same results: it checks 'fast'",
                     [this](std::size_t i) { run_.engine = static_cast<EngineChoice>(i); }),
       flag("--no-store-fix", "Has no effect", no_store_fix_)});
  usage.guest_arguments = &run_.arguments;
}

Map MachineOptions::load_map(FileSet& files, const std::vector<std::string>& overrides) const {
  MapOptions options = map_options_;
  options.overrides.insert(options.overrides.end(), overrides.begin(), overrides.end());
  try {
    Map map = srsim::load_map(map_, options);
    for (const auto& file : map.files) {
      files.add_input(file);
    }
    for (DeviceSpec& device : map.devices) {
      if (!device.library.empty()) {
        device.library_sha256 = elf::sha256_of(elf::read_whole_file(device.library));
      }
    }
    return map;
  } catch (const Error& error) {
    for (const std::string& varied : overrides) {
      if (error.place() == "--set " + varied) {
        throw Error("--vary " + varied, error.cause());
      }
    }
    throw;
  }
}

RunOptions MachineOptions::run_options(const Context& context) const {
  if (std::error_code ignored; !std::filesystem::is_directory(root_, ignored)) {
    throw Error("--root", "'" + root_ + "' is not a folder");
  }
  RunOptions options = run_;
  options.root = root_;
  options.store_fix = !no_store_fix_;
  options.interrupt = &context.interrupt;
  return options;
}

Option program_operand(std::string& target) {
  return text_option("ELF", "", "A file, or a bundled workload's name (see 'srsim list')", target)
      .required();
}

std::shared_ptr<const Program> load_program(const std::string& name_or_path, FileSet& files) {
  const std::filesystem::path path = find_program(name_or_path);
  files.add_input(path);
  return Program::load(path);
}

std::string run_label(const std::string& name_or_path, const std::vector<std::string>& words) {
  return std::filesystem::path(name_or_path).filename().string() +
         (words.empty() ? "" : " " + shell_words(words));
}

RunRecord make_record(std::string label, RunResult result, const RunOptions& options) {
  return {std::move(label), std::move(result), options.regions, options.max_instructions};
}

}  // namespace srsim::cli
