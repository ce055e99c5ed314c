#include "srsim/memmap/read/layers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/error.hpp"
#include "srsim/base/names.hpp"
#include "srsim/memmap/builtin/catalogue.hpp"
#include "srsim/memmap/limits.hpp"
#include "srsim/memmap/map.hpp"
#include "srsim/memmap/read/document.hpp"
#include "srsim/memmap/read/text.hpp"

namespace srsim::maps {
namespace {

namespace fs = std::filesystem;

void erase_key(YamlNode& table, std::string_view id) {
  std::erase_if(table.children, [&](const YamlNode& child) { return child.id == id; });
}

/// Tables are merged key by key, and anything else is replaced.
void merge_into(YamlNode& table, YamlNode over) {
  YamlNode* under = table.find(over.id);
  if (under == nullptr) {
    table.kind = YamlNode::Kind::kTable;
    table.children.push_back(std::move(over));
  } else if (under->kind == YamlNode::Kind::kTable &&
             (over.kind == YamlNode::Kind::kTable || over.kind == YamlNode::Kind::kEmpty)) {
    for (YamlNode& child : over.children) {
      merge_into(*under, std::move(child));
    }
  } else {
    *under = std::move(over);
  }
}

bool has_value_after(const YamlNode& table, int rank) {
  return std::ranges::any_of(table.children, [rank](const YamlNode& value) {
    return value.source->rank > rank || has_value_after(value, rank);
  });
}

bool is_stub(const YamlNode& device) {
  const YamlNode* type = device.find("type");
  return type != nullptr && same_name(type->scalar(), "stub");
}

/// True if `over` names another type for the device, or says what is said to a stub.
bool leaves_model(const YamlNode& device, const YamlNode& over) {
  if (const YamlNode* type = over.find("type")) {
    const YamlNode* present = device.find("type");
    return present == nullptr || !same_name(type->scalar(), present->scalar());
  }
  const YamlNode* options = over.find("options");
  return over.find("registers") != nullptr || over.find("size") != nullptr ||
         (options != nullptr && std::ranges::any_of(options->children, [](const YamlNode& option) {
            return option.id == "unlisted" || option.id == "starts" || option.id == "size";
          }));
}

void become_stub(YamlNode& device) {
  YamlNode stub = std::move(*device.find("as_stub"));
  std::erase_if(device.children, [&](const YamlNode& value) {
    return value.id == "irq" ? value.source == stub.source
                             : value.id != "base" && value.id != "size" && value.id != "weak";
  });
  device.children.push_back(
      {YamlNode::Kind::kScalar, stub.source, stub.line, "type", "type", "stub"});
  std::ranges::move(stub.children, std::back_inserter(device.children));
}

/// A word that names nothing on disk was probably meant to be a built-in map.
std::string missing_map_message(const std::string& name, const fs::path& file) {
  std::error_code ignored;
  if (name.find_first_of("./") != std::string::npos || fs::exists(file, ignored)) {
    return "";
  }
  return "no such file, and " + unknown_name_message("built-in map", name, builtin_map_names());
}

class Chain {
 public:
  Layered finish(YamlNode root) { return {std::move(root), std::move(files_)}; }

  YamlNode from_bytes(std::string_view bytes, const std::string& name,
                      std::optional<fs::path> folder) {
    const int rank = -static_cast<int>(names_.size());
    names_.push_back(name);
    YamlNode top =
        read_document(bytes, std::make_shared<const Source>(Source{name, std::move(folder), rank}));
    const YamlNode* extends = top.find("extends");
    YamlNode root = extends != nullptr ? extended(*extends) : skeleton(top);
    lay_over(root, std::move(top));
    return root;
  }

  YamlNode from_builtin(const BuiltinMap& map) {
    return from_bytes(map.text, fmt::format("built-in map '{}'", map.name), std::nullopt);
  }

  YamlNode from_file(const fs::path& file, const std::string& place) {
    files_.push_back(file);
    return from_bytes(read_file(file, map_limits::kFileBytes, place), file, file.parent_path());
  }

 private:
  static YamlNode skeleton(const YamlNode& top) {
    YamlNode root{.kind = YamlNode::Kind::kTable, .source = top.source, .line = top.line};
    for (const char* key : {"cpu", "memory", "devices"}) {
      root.children.push_back({YamlNode::Kind::kTable, top.source, top.find(key)->line, key, key});
    }
    return root;
  }

  static void lay_over(YamlNode& root, YamlNode top) {
    erase_key(root, "description");  // it speaks of one file
    root.source = top.source;
    root.line = top.line;
    std::erase_if(root.find("devices")->children, [&](const YamlNode& device) {
      return top.find("memory")->find(device.id) != nullptr && gives_way(device);
    });
    for (YamlNode& section : top.children) {
      if (section.id == "memory" || section.id == "devices") {
        for (YamlNode& entry : section.children) {
          override_entry(*root.find(section.id), std::move(entry));
        }
      } else {
        merge_into(root, std::move(section));
      }
    }
  }

  YamlNode extended(const YamlNode& extends) {
    if (names_.size() == map_limits::kChain) {
      extends.fail(fmt::format("the chain of 'extends' is longer than the limit of {} maps",
                               map_limits::kChain));
    }
    const std::string& name = extends.scalar();
    if (const BuiltinMap* builtin = find_builtin_map(name)) {
      return from_builtin(*builtin);
    }
    const std::string missing =
        missing_map_message(name, extends.source->folder.value_or("") / name);
    if (!missing.empty()) {
      extends.fail("extends: " + missing);
    }
    const fs::path file = extends.path();
    for (const fs::path& earlier : files_) {
      if (std::error_code ignored; fs::equivalent(earlier, file, ignored)) {
        std::string cycle;
        for (const std::string& link : names_) {
          cycle += link + " -> ";
        }
        extends.fail("'extends' makes a cycle: " + cycle + file.string());
      }
    }
    return from_file(file, extends.place());
  }

  std::vector<std::string> names_;
  std::vector<fs::path> files_;
};

}  // namespace

std::vector<std::string> keys_of(const YamlNode& table) {
  std::vector<std::string> keys;
  keys.reserve(table.children.size());
  for (const YamlNode& child : table.children) {
    keys.push_back(child.key);
  }
  return keys;
}

bool gives_way(const YamlNode& entry) {
  const YamlNode* weak = entry.find("weak");
  return weak != nullptr && weak->boolean() && !has_value_after(entry, weak->source->rank);
}

void override_entry(YamlNode& entries, YamlNode entry) {
  YamlNode* under = entries.find(entry.id);
  if (const YamlNode* remove = entry.find("remove"); remove != nullptr && remove->boolean()) {
    if (under == nullptr) {
      entry.fail("nothing to remove: " + unknown_name_message("name", entry.key, keys_of(entries)));
    }
    std::erase_if(entries.children, [&](const YamlNode& other) {
      const YamlNode* alias_of = other.find("alias_of");
      return other.id == entry.id || (alias_of != nullptr && same_name(alias_of->text, entry.key));
    });
    return;
  }
  // A whole device takes nothing from a weak one that happens to have its name.
  if (under != nullptr && entry.find("type") != nullptr && entry.find("base") != nullptr &&
      gives_way(*under)) {
    erase_key(entries, entry.id);
    under = nullptr;
  }
  if (under != nullptr && under->find("as_stub") != nullptr && leaves_model(*under, entry)) {
    become_stub(*under);
  }
  // A stub's settings mean nothing to the device that takes its place, nor the other way round.
  if (under != nullptr && entry.find("type") != nullptr && is_stub(*under) != is_stub(entry)) {
    for (const char* key : {"options", "registers", "library"}) {
      erase_key(*under, key);
    }
  }
  merge_into(entries, std::move(entry));
}

Layered load_layers(const std::string& name_or_path) {
  Chain chain;
  if (const BuiltinMap* builtin = find_builtin_map(name_or_path)) {
    return chain.finish(chain.from_builtin(*builtin));
  }
  if (const std::string missing = missing_map_message(name_or_path, name_or_path);
      !missing.empty()) {
    throw Error(name_or_path.empty() ? "map" : name_or_path, missing);
  }
  return chain.finish(chain.from_file(name_or_path, name_or_path));
}

Layered parse_layers(std::string_view bytes, const std::string& name) {
  Chain chain;
  return chain.finish(chain.from_bytes(bytes, name, std::nullopt));
}

}  // namespace srsim::maps
