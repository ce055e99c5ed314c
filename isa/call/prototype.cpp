#include "srsim/isa/call/prototype.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "srsim/base/error.hpp"
#include "srsim/base/text.hpp"

namespace srsim {
namespace {

using elf::ValueType;

/// By their words, in the usual order.
const std::map<std::string, ValueType>& c_types() {
  static const auto types = [] {
    using enum ValueType::Kind;
    std::map<std::string, ValueType> all = {{"void", {}}};
    const auto add = [&](const std::string& names, ValueType::Kind kind, std::uint32_t size) {
      for (const std::string& name : split(names, ',')) {
        all[name] = ValueType::scalar(kind, size);
      }
    };
    add("bool,_Bool", kBool, 1);
    add("signed char,int8_t", kSigned, 1);
    add("char,unsigned char,uint8_t", kUnsigned, 1);
    add("short,short int,signed short,int16_t", kSigned, 2);
    add("unsigned short,unsigned short int,uint16_t", kUnsigned, 2);
    add("int,signed,signed int,long,long int,signed long,int32_t,intptr_t,ptrdiff_t", kSigned, 4);
    add("unsigned,unsigned int,unsigned long,unsigned long int,uint32_t,uintptr_t,size_t",
        kUnsigned, 4);
    add("long long,long long int,signed long long,int64_t", kSigned, 8);
    add("unsigned long long,unsigned long long int,uint64_t", kUnsigned, 8);
    add("__fp16,_Float16", kFloat, 2);
    add("float", kFloat, 4);
    add("double,long double", kFloat, 8);
    return all;
  }();
  return types;
}

[[noreturn]] void refuse_prototype(std::string_view prototype, const std::string& cause) {
  throw Error(fmt::format("the signature '{}'", prototype), cause);
}

/// "const int16_t* x", "float y[]" or "unsigned".
elf::Signature::Parameter parse_declaration(std::string_view prototype, std::string text) {
  const auto indirections = std::ranges::count(text, '*') + (text.ends_with(']') ? 1 : 0);
  text = text.substr(0, text.ends_with(']') ? text.find('[') : text.size());
  std::ranges::replace_if(
      text, [](unsigned char c) { return c == '*' || std::isspace(c) != 0; }, ' ');
  std::vector<std::string> words = split(text, ' ');
  std::erase_if(words, [](const std::string& word) {
    return word.empty() || word == "const" || word == "volatile" || word == "restrict" ||
           word == "__restrict" || word == "__restrict__";
  });
  const std::string whole = join(words, " ");
  std::string name;
  if (words.size() > 1 && !c_types().contains(words.back())) {
    name = words.back();
    words.pop_back();
  }
  const auto known = c_types().find(join(words, " "));
  if (known == c_types().end()) {
    refuse_prototype(prototype, fmt::format("'{}' has no type of C's own or of <stdint.h>; any "
                                            "other pointer can be given as void*",
                                            whole));
  }
  ValueType type = known->second;
  for (int level = 0; level < std::min<std::ptrdiff_t>(indirections, 2); ++level) {
    type = ValueType::pointer_to(type);
  }
  return {type, name};
}

}  // namespace

elf::Signature parse_prototype(std::string_view text) {
  std::string_view rest = trimmed(text);
  rest.remove_suffix(rest.ends_with(';') ? 1 : 0);
  const std::size_t open = rest.find('(');
  if (open == std::string_view::npos || open != rest.rfind('(') ||
      rest.find(')') != rest.size() - 1) {
    refuse_prototype(text, "write it as in 'float (const int16_t*, int)'");
  }
  elf::Signature signature{parse_declaration(text, std::string(rest.substr(0, open))).type};
  const std::string_view list = trimmed(rest.substr(open + 1, rest.size() - open - 2));
  if (list.empty() || list == "void") {
    return signature;
  }
  std::vector<std::string> parameters = split_trimmed(list, ',');
  if (parameters.back() == "...") {
    signature.is_variadic = true;
    parameters.pop_back();
  }
  for (const std::string& parameter : parameters) {
    if (signature.parameters.emplace_back(parse_declaration(text, parameter)).type.size == 0) {
      refuse_prototype(text, "a parameter cannot be void");
    }
  }
  return signature;
}

}  // namespace srsim
