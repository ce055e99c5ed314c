#include "srsim/isa/elf/file/rust_names.hpp"

#include <algorithm>
#include <cctype>
#include <stdexcept>

#include "srsim/isa/elf/program.hpp"

// From libiberty's demangle.h, whose other declarations clash with the C library's.
extern "C" int rust_demangle_callback(const char* mangled, int options,
                                      void (*write)(const char*, std::size_t, void*), void* target);

namespace srsim::elf {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// A `for<'a, ...>` follows F or D, with its count in base 62. libiberty loops that many times,
/// even where it writes nothing.
bool may_bind_countless_lifetimes(std::string_view mangled) {
  constexpr std::size_t kMostDigits = 2;
  for (std::size_t at = mangled.find('G', 1); at != kNowhere; at = mangled.find('G', at + 1)) {
    const std::size_t end = mangled.find('_', at);
    if ((mangled[at - 1] == 'F' || mangled[at - 1] == 'D') && end != kNowhere &&
        end - at - 1 > kMostDigits) {
      return true;
    }
  }
  return false;
}

/// The first place of `wanted`, from `from` on, that lies in no bracket opened there or later.
std::size_t find_outside_brackets(std::string_view text, std::string_view wanted,
                                  std::size_t from = 0) {
  int depth = 0;
  for (std::size_t at = from; at < text.size(); ++at) {
    if (text.substr(at).starts_with("->")) {
      ++at;
    } else if (depth == 0 && text.substr(at).starts_with(wanted)) {
      return at;
    } else {
      depth += text[at] == '<' ? 1 : text[at] == '>' ? -1 : 0;
    }
  }
  return kNowhere;
}

/// Drops each "<...>" and "::<...>".
std::string without_arguments(std::string_view text) {
  std::string result;
  for (std::size_t open = text.find('<'); open != kNowhere; open = text.find('<')) {
    const std::size_t close = find_outside_brackets(text, ">", open + 1);
    if (close == kNowhere) {
      break;
    }
    result += text.substr(0, text.substr(0, open).ends_with("::") ? open - 2 : open);
    text.remove_prefix(close + 1);
  }
  return result.append(text);
}

/// A method is "<TYPE>REST" or "<TYPE as TRAIT>REST". Away from its type's module, the legacy
/// mangling has "module::<impl TYPE>REST" or "module::<impl TRAIT for TYPE>REST".
struct RustName {
  std::string_view type{};
  std::string_view trait{};
  std::string_view rest{};
};

RustName split_rust_name(std::string_view name) {
  constexpr std::string_view kImpl = "::<impl ";
  const std::size_t impl = find_outside_brackets(name, kImpl);
  const std::size_t start = impl != kNowhere ? impl + kImpl.size() : 1;
  const std::size_t close = find_outside_brackets(name, ">", start);
  if ((impl == kNowhere && !name.starts_with('<')) || close == kNowhere) {
    return {.rest = name};
  }
  const std::string_view inside = name.substr(start, close - start);
  const std::string_view word = impl != kNowhere ? " for " : " as ";
  const std::size_t middle = find_outside_brackets(inside, word);
  RustName parts{inside.substr(0, middle), "", name.substr(close + 1)};
  if (middle != kNowhere) {
    parts.trait = inside.substr(middle + word.size());
    if (impl != kNowhere) {
      std::swap(parts.type, parts.trait);
    }
  }
  return parts;
}

}  // namespace

std::string_view rust_stem(std::string_view linkage_name) {
  if (linkage_name.starts_with("_R")) {
    return linkage_name.substr(0, linkage_name.find('.'));
  }
  // As a C++ name whose last part is "h" and a hash. A dot can come before that, and after it.
  constexpr std::string_view kLastPart = "17h";
  constexpr std::size_t kHashDigits = 16;
  const std::size_t at = linkage_name.starts_with("_ZN") ? linkage_name.rfind(kLastPart) : kNowhere;
  if (at == kNowhere) {
    return {};
  }
  const std::size_t end = at + kLastPart.size() + kHashDigits;
  const bool is_legacy =
      linkage_name.find_first_not_of("0123456789abcdef", at + kLastPart.size()) == end &&
      (linkage_name.substr(end) == "E" || linkage_name.substr(end).starts_with("E."));
  return is_legacy ? linkage_name.substr(0, end + 1) : std::string_view();
}

std::string demangle_rust(std::string_view linkage_name) {
  const std::string stem(rust_stem(linkage_name));
  if (stem.empty() || (stem.starts_with("_R") && may_bind_countless_lifetimes(stem))) {
    return "";
  }
  // Back-references can make a short name stand for an endless one, and only this can stop them.
  const auto write = [](const char* text, std::size_t size, void* target) {
    if (static_cast<std::string*>(target)->append(text, size).size() > kMaxNameLength) {
      throw std::length_error("a Rust name");
    }
  };
  std::string name;
  try {
    return rust_demangle_callback(stem.c_str(), 0, write, &name) != 0 ? name : "";
  } catch (const std::length_error&) {
    return name.substr(0, kMaxNameLength);
  }
}

std::string without_rust_generics(std::string_view name) {
  const RustName parts = split_rust_name(name);
  return parts.trait.empty() ? rust_path(name)
                             : "<" + without_arguments(parts.type) + " as " +
                                   std::string(parts.trait) + ">" + without_arguments(parts.rest);
}

std::string rust_path(std::string_view name) {
  const RustName parts = split_rust_name(name);
  return without_arguments(parts.type) + without_arguments(parts.rest);
}

}  // namespace srsim::elf
