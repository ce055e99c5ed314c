#include <fstream>

#include "srsim/cli/commands.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/io/workloads.hpp"
#include "srsim/cli/text/strings.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kListedNameWidth = 16;

std::string list_entry(std::size_t indent, const std::string& name, const std::string& text) {
  return paragraph_text(text, std::string(indent, ' ') + name + " ", indent + kListedNameWidth);
}

std::string listed_workloads() {
  std::string text;
  for (const std::string& name : workload_names()) {
    std::ifstream file(workload_folder() / (name + ".txt"));
    std::string description;
    std::getline(file, description);
    text += list_entry(2, name, description);
  }
  return "Workloads ('srsim run NAME -- help' gives the arguments):\n" +
         (text.empty() ? "  none in " + workload_folder().string() + "\n" : text);
}

std::string listed_maps() {
  std::string text = "Maps ('srsim map NAME' prints one):\n";
  for (const std::string& name : builtin_map_names()) {
    text += list_entry(2, name, load_map(name).description);
  }
  return text;
}

std::string listed_option(const std::string& prefix, const OptionInfo& option) {
  const std::string fallback =
      option.default_value.empty() ? "" : "; default " + option.default_value;
  return list_entry(6, prefix + option.key,
                    option.help + " (" + option.accepted_values() + fallback + ")");
}

std::string listed_device_types() {
  std::string text = "Device types, and their options (--set DEVICE.KEY=VALUE):\n";
  for (const DeviceType& type : builtin_device_types()) {
    text += list_entry(2, type.name(), type.description());
    for (const OptionInfo& option : type.options()) {
      text += listed_option("", option);
    }
    for (const OptionInfo& option : type.register_options()) {
      text += listed_option("REG.", option);
    }
  }
  return text;
}

class ListCommand final : public Command {
 public:
  Usage usage() override { return {"list", "List the bundled workloads, maps and device types"}; }

  int run(const Context& /*context*/) override {
    print(listed_workloads() + "\n" + listed_maps() + "\n" + listed_device_types());
    return 0;
  }
};

}  // namespace

std::unique_ptr<Command> make_list_command() { return std::make_unique<ListCommand>(); }

}  // namespace srsim::cli
