#include "srsim/cli/run/machine_options.hpp"

#include "srsim/base/error.hpp"
#include "srsim/base/number.hpp"
#include "srsim/cli/io/workloads.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/isa/elf/file/digest.hpp"
#include "srsim/isa/elf/file/whole_file.hpp"

namespace srsim::cli {
namespace {

/// FILE, FILE@ADDRESS or a bundled workload's name. A file's own name may hold an '@'.
std::shared_ptr<const Program> load_image(const std::string& operand, FileSet& files) {
  const std::size_t at = operand.rfind('@');
  std::error_code ignored;
  const bool has_address = at != std::string::npos && at != 0 &&
                           operand.find('/', at) == std::string::npos &&
                           !std::filesystem::exists(operand, ignored);
  const std::filesystem::path path = find_program(has_address ? operand.substr(0, at) : operand);
  files.add_input(path);
  return has_address ? Program::load_at(
                           path, static_cast<std::uint32_t>(parse_number(
                                     operand, operand.substr(at + 1), Unit::kSize, 0, UINT32_MAX)))
                     : Program::load(path);
}

Option time_limit_option(std::optional<std::chrono::nanoseconds>& target) {
  return {"--max-time", "TIME",
          "The same after this much simulated time, not the host's: 5s, 1.5ms, 200us",
          [&target](const std::string& text) {
            target = std::chrono::nanoseconds(
                parse_number("--max-time", text, Unit::kTime, 0, INT64_MAX));
          }};
}

}  // namespace

void MachineOptions::declare(Usage& usage) {
  usage.add_options(
      "The machine",
      {text_option("--map", "NAME|FILE",
                   "A built-in map (see 'srsim list') or a YAML file; default: default", map_),
       list_option("--set", "DEVICE.KEY=VALUE",
                   "Override a device's option; also cpu.clock=... and MEMORY.cache_size=...",
                   map_options_.overrides),
       flag("--allow-plugins", "Let the map load plugins, which are native code",
            map_options_.allow_plugins),
       plugin_folder_option(map_options_),
       list_option("--load", "IMAGE", "Load this too, such as a boot loader", more_images_),
       text_option("--vector-table", "WHERE",
                   "Start from the table at this address or symbol; 'none' for the entry point",
                   run_.vector_table),
       number_option("--seed", "N", "Seed the generators", run_.seed),
       list_option("--region", "SYMBOL",
                   "Count a function from its first instruction through its return, with callees "
                   "and inlined calls",
                   run_.regions),
       number_option("--max-instructions", "N", "Stop a runaway, with status 124",
                     run_.max_instructions),
       number_option("--max-cycles", "N", "The same after N cycles, asleep or not",
                     run_.max_cycles),
       time_limit_option(run_.max_time),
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
       Option{"--no-store-fix", "", "Has no effect", [](const std::string&) {}}});
  usage.guest_arguments = &run_.arguments;
}

Map MachineOptions::load_map(const Program& program, FileSet& files,
                             const std::vector<std::string>& overrides) const {
  MapOptions options = map_options_;
  options.plugin_folders.push_back(program.path().parent_path());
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
  options.interrupt = &context.interrupt;
  return options;
}

std::shared_ptr<const Program> MachineOptions::load_program(const std::vector<std::string>& images,
                                                            FileSet& files) const {
  std::vector<std::shared_ptr<const Program>> parts;
  for (const std::string& image : images) {
    try {
      parts.push_back(load_image(image, files));
    } catch (const Error& error) {
      // A damaged image's place has a line. Any other word may have been meant for the guest.
      if (parts.empty() || error.place() != image) {
        throw;
      }
      throw Error(image,
                  error.cause() + ". If it is no image: the guest's arguments go after '--'");
    }
  }
  for (const std::string& image : more_images_) {
    parts.push_back(load_image(image, files));
  }
  return Program::combine(parts);
}

Option plugin_folder_option(MapOptions& target) {
  return {"--plugin-dir", "DIR", "Look here for a plugin that is not beside its map",
          [&target](const std::string& text) { target.plugin_folders.emplace_back(text); }, true};
}

Option program_operands(std::vector<std::string>& target) {
  return list_option("IMAGE", "",
                     "An ELF, Intel HEX or .bin file, FILE@ADDRESS for a raw image, or a bundled "
                     "workload's name (see 'srsim list'). Several are loaded together",
                     target)
      .required();
}

std::string run_label(const std::string& name_or_path, const std::vector<std::string>& words) {
  return std::filesystem::path(name_or_path).filename().string() +
         (words.empty() ? "" : " " + shell_words(words));
}

RunRecord make_record(std::string label, RunResult result, const RunOptions& options) {
  return {std::move(label),   std::move(result), options.regions,     options.max_instructions,
          options.max_cycles, options.max_time,  options.vector_table};
}

}  // namespace srsim::cli
