#include "srsim/cli/app.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "srsim/base/error.hpp"
#include "srsim/base/text.hpp"
#include "srsim/cli/commands.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/text/strings.hpp"
#include "srsim/isa/version.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kCommandColumn = 14;

constexpr const char* kAbout =
    "srsim runs Cortex-M4F programs and counts their cycles, with a stochastic-rounding\n"
    "accelerator, or one of your own, on the bus.";

constexpr const char* kAppFooter = R"(Start with:
  srsim demo
  srsim run harmonic -- format=s16.15 mode=sr impl=accel terms=100000
  srsim COMMAND --help

Exit status: the guest's own; 124 a limit was reached; 125 bad input or usage;
126 the guest faulted; 130 interrupted.)";

bool is_operand(const Option& option) { return !option.names.starts_with('-'); }

/// The library's layout, within a terminal's width, and with the guest's arguments in the synopsis.
class HelpFormatter : public CLI::Formatter {
 public:
  explicit HelpFormatter(bool has_guest_arguments) : has_guest_arguments_(has_guest_arguments) {
    label("Positionals", "Operands");
    label("SUBCOMMAND", "COMMAND");
  }

  std::string make_usage(const CLI::App* app, std::string name) const override {
    const std::string synopsis(trimmed(Formatter::make_usage(app, name)));
    return "\n" + synopsis + (has_guest_arguments_ ? " [-- ARGUMENT...]\n" : "\n");
  }

  std::string make_option_desc(const CLI::Option* option) const override {
    return join(wrap(option->get_description(), kTerminalWidth - get_column_width()), "\n");
  }

 private:
  bool has_guest_arguments_;
};

std::string app_help(const std::vector<Usage>& usages) {
  CLI::App app(kAbout, "srsim");
  app.formatter(std::make_shared<HelpFormatter>(false))->footer(kAppFooter)->require_subcommand(1);
  app.get_formatter()->column_width(kCommandColumn);
  app.add_flag("--version")->description("Print the version");
  for (const Usage& usage : usages) {
    app.add_subcommand(usage.name, usage.summary)->group("Commands");
  }
  return app.help();
}

void declare(CLI::App& parser, const Option& option) {
  if (!is_operand(option) && option.value_name.empty()) {
    parser
        .add_flag_callback(
            option.names, [&option] { option.take(""); }, option.help)
        ->disable_flag_override()
        ->group(option.heading);
    return;
  }
  CLI::Option* added = parser.add_option(option.names, [&option](const CLI::results_t& values) {
    std::ranges::for_each(values, option.take);
    return true;
  });
  added->required(option.is_required)->type_name(option.value_name)->group(option.heading);
  added->description(option.help +
                     (option.repeatable && !is_operand(option) ? "; repeatable" : ""));
  if (option.repeatable) {
    added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }
  if (option.repeatable && is_operand(option)) {
    added->expected(1, -1)->allow_extra_args();
  } else if (option.repeatable) {
    added->trigger_on_parse();  // in the order typed, even across two options
  }
}

Error surplus_error(const Usage& usage, const std::string& word) {
  if (!word.starts_with('-')) {
    return {usage.name,
            "unexpected '" + word + "'" +
                (usage.guest_arguments != nullptr ? "; the guest's arguments go after '--'"
                                                  : "; see 'srsim " + usage.name + " --help'")};
  }
  std::vector<std::string> known;
  known.reserve(usage.options.size());
  for (const Option& option : usage.options) {
    known.push_back(split(option.names, ',').back());
  }
  return {usage.name, "unknown option '" + word + "'" + suggestion(split(word, '=')[0], known) +
                          " (see 'srsim " + usage.name + " --help')"};
}

/// Fills in the command's members. False if the user only asked for help, which is printed.
bool parse(const Usage& usage, std::vector<std::string> words) {
  const auto separator = std::ranges::find(words, "--");
  if (usage.guest_arguments != nullptr && separator != words.end()) {
    usage.guest_arguments->assign(separator + 1, words.end());
    words.erase(separator, words.end());
  }
  CLI::App parser(usage.summary, "srsim " + usage.name);
  parser.formatter(std::make_shared<HelpFormatter>(usage.guest_arguments != nullptr));
  parser.footer(usage.footer);
  parser.allow_extras();
  for (const Option& option : usage.options) {
    declare(parser, option);
  }
  std::ranges::reverse(words);  // CLI11 takes them from the back
  try {
    parser.parse(words);
  } catch (const CLI::CallForHelp&) {
    print(parser.help());
    return false;
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string text = error.what();  // "--seed: ..." in the library's own terms
    const bool is_repeated = text.find("At Most") != std::string::npos;
    throw Error(text.substr(0, text.find_first_of(": ")), is_repeated ? "it is given more than once"
                                                          : text.ends_with("missing")
                                                              ? "it needs a value"
                                                              : "it takes no value");
  } catch (const CLI::ParseError& error) {
    throw Error(usage.name, error.what() + (" (see 'srsim " + usage.name + " --help')"));
  }
  for (const std::string& word : parser.remaining()) {
    if (word != "--") {
      throw surplus_error(usage, word);
    }
  }
  return true;
}

}  // namespace

int run_app(std::vector<std::string> words, const Context& context) {
  const auto commands = make_commands();
  std::vector<Usage> usages;
  std::vector<std::string> names;
  for (const auto& command : commands) {
    usages.push_back(command->usage());
    names.push_back(usages.back().name);
  }
  if (words.empty()) {
    print_error(app_help(usages));
    return kStatusBadInput;
  }
  if (words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (words[0] == "--help" || words[0] == "-h") {
    print(app_help(usages));
    return 0;
  }
  if (words[0] == "--version") {
    print("srsim " + std::string(version()) + "\n");
    return 0;
  }
  const auto index = static_cast<std::size_t>(std::ranges::find(names, words[0]) - names.begin());
  if (index == names.size()) {
    throw Error(words[0], "no such command" + suggestion(words[0], names) + " (the commands are " +
                              join(names, ", ") + ")");
  }
  if (!parse(usages[index], {words.begin() + 1, words.end()})) {
    return 0;
  }
  return commands[index]->run(context);
}

}  // namespace srsim::cli
