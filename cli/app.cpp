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

constexpr std::size_t kHelpColumn = 30;
constexpr std::size_t kHelpWidth = 100;

constexpr const char* kAbout =
    "srsim runs Cortex-M4F programs and counts their cycles, with a stochastic-rounding\n"
    "accelerator, or one of your own, on the bus.\n";

constexpr const char* kAppFooter = R"(Start with:
  srsim demo
  srsim run harmonic -- format=s16.15 mode=sr impl=accel terms=100000
  srsim COMMAND --help

Exit status: the guest's own; 124 a limit was reached; 125 bad input or usage;
126 the guest faulted; 130 interrupted.)";

bool is_operand(const Option& option) { return !option.names.starts_with('-'); }

std::string help_entry(const std::string& term, const std::string& help) {
  const std::string indent(kHelpColumn, ' ');
  const std::string head = "  " + term;
  return head + (head.size() + 2 > kHelpColumn ? "\n" + indent : indent.substr(head.size())) +
         join(wrap(help, kHelpWidth - kHelpColumn), "\n" + indent) + "\n";
}

std::string command_help(const Usage& usage) {
  std::string synopsis = "Usage: srsim " + usage.name;
  std::string operands;
  std::vector<std::string> headings = {"Options"};
  for (const Option& option : usage.options) {
    if (is_operand(option)) {
      const std::string term = option.names + (option.repeatable ? "..." : "");
      synopsis += option.is_required ? " " + term : " [" + term + "]";
      operands += help_entry(term, option.help);
    } else if (std::ranges::find(headings, option.heading) == headings.end()) {
      headings.push_back(option.heading);
    }
  }
  synopsis += usage.guest_arguments != nullptr ? " [options] [-- ARGUMENT...]" : " [options]";

  std::string text = usage.summary + "\n\n" + synopsis + "\n" + operands;
  for (const std::string& heading : headings) {
    text += "\n" + heading + ":\n";
    for (const Option& option : usage.options) {
      if (!is_operand(option) && option.heading == heading) {
        text += help_entry(join(split(option.names, ','), ", ") + " " + option.value_name,
                           option.help + (option.repeatable ? "; repeatable" : ""));
      }
    }
    if (heading == headings.front()) {
      text += help_entry("-h, --help", "Print this help");
    }
  }
  return usage.footer.empty() ? text : text + "\n" + usage.footer + "\n";
}

std::string app_help(const std::vector<Usage>& usages) {
  std::string text = std::string(kAbout) + "\nUsage: srsim COMMAND [options]\n\nCommands:\n";
  for (const Usage& usage : usages) {
    text += "  " + pad_right(usage.name, 10) + usage.summary + "\n";
  }
  return text + "\nOptions:\n  -h, --help  Print this help\n  --version   Print the version\n\n" +
         kAppFooter + "\n";
}

void declare(CLI::App& parser, const Option& option) {
  if (!is_operand(option) && option.value_name.empty()) {
    parser.add_flag_callback(option.names, [&option] { option.take(""); })->disable_flag_override();
    return;
  }
  CLI::Option* added = parser.add_option(option.names, [&option](const CLI::results_t& values) {
    std::ranges::for_each(values, option.take);
    return true;
  });
  added->required(option.is_required)->type_name(option.value_name);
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

/// Fills in the command's members. False if the user only asked for help.
bool parse(const Usage& usage, std::vector<std::string> words) {
  const auto separator = std::ranges::find(words, "--");
  if (usage.guest_arguments != nullptr && separator != words.end()) {
    usage.guest_arguments->assign(separator + 1, words.end());
    words.erase(separator, words.end());
  }
  CLI::App parser;
  parser.allow_extras();
  for (const Option& option : usage.options) {
    declare(parser, option);
  }
  std::ranges::reverse(words);  // CLI11 takes them from the back
  try {
    parser.parse(words);
  } catch (const CLI::CallForHelp&) {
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
    print(command_help(usages[index]));
    return 0;
  }
  return commands[index]->run(context);
}

}  // namespace srsim::cli
