#include "srsim/memmap/svd/svd.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "srsim/memmap/limits.hpp"
#include "srsim/memmap/svd/document.hpp"

namespace srsim {
namespace {

using maps::Lineage;

constexpr std::size_t kLongestSvdName = 256;

/// What a register takes from the elements around it.
struct SvdScope {
  std::string prefix{};
  std::uint64_t address = 0;
  std::uint64_t bits = 32;
  std::size_t depth = 0;
};

class SvdReader {
 public:
  SvdReader(std::string_view bytes, const std::string& name) : document_(bytes, name) {}

  std::vector<SvdPeripheral> read() {
    SvdScope scope;
    inherit({document_.device()}, scope);
    for (const pugi::xml_node element :
         document_.device().child("peripherals").children("peripheral")) {
      read_peripheral(document_.lineage(element), scope);
    }
    return std::move(peripherals_);
  }

 private:
  void inherit(const Lineage& lineage, SvdScope& scope) {
    if (const pugi::xml_node size = document_.child(lineage, "size")) {
      scope.bits = document_.number(size);
    }
  }

  /// Calls `visit` with the name and the scope of the element, or of each one in its array.
  template <typename Visit>
  void expand(const Lineage& lineage, const char* offset_tag, SvdScope scope, Visit visit) {
    inherit(lineage, scope);
    scope.address += document_.number(document_.require(lineage, offset_tag));
    const std::string_view pattern = document_.text(document_.require(lineage, "name"));
    const std::vector<std::string> indices = document_.indices(lineage);
    const std::uint64_t step =
        indices.size() > 1 ? document_.number(document_.require(lineage, "dimIncrement")) : 0;
    document_.charge(lineage[0]);
    for (const std::string& index : indices) {
      std::string name = scope.prefix + std::string(pattern);
      if (const std::size_t at = name.find("%s"); at != std::string::npos) {
        name.replace(at, 2, index);
      }
      if (name.size() > kLongestSvdName) {
        document_.fail(lineage[0],
                       fmt::format("a name is longer than the limit of {} bytes", kLongestSvdName));
      }
      if (scope.address > UINT32_MAX) {
        break;  // a slip in some vendors' files: no access can reach it, so it needs no name
      }
      visit(std::move(name), scope);
      scope.address += step;
    }
  }

  void read_peripheral(const Lineage& lineage, const SvdScope& outer) {
    Lineage lists;
    for (const pugi::xml_node element : lineage) {
      lists.push_back(document_.child({element}, "registers"));
    }
    std::uint64_t size = 0;
    for (pugi::xml_node block = document_.child(lineage, "addressBlock"); !block.empty();
         block = block.next_sibling("addressBlock")) {
      size = std::max(size, document_.number(document_.require({block}, "offset")) +
                                document_.number(document_.require({block}, "size"), 1ULL << 32));
    }
    expand(lineage, "baseAddress", outer, [&](std::string name, const SvdScope& scope) {
      peripherals_.push_back({std::move(name), static_cast<std::uint32_t>(scope.address), size});
      read_members(lists, scope);
    });
  }

  /// A derived element's own members hide those of the same name that it inherits.
  void read_members(const Lineage& lists, const SvdScope& scope) {
    std::set<std::string_view> hidden;
    for (const pugi::xml_node list : lists) {
      std::set<std::string_view> names;
      for (const pugi::xml_node element : list.children()) {
        document_.charge(element, 0);
        const std::string_view tag = element.name();
        if (tag != "register" && tag != "cluster") {
          continue;
        }
        const Lineage lineage = document_.lineage(element);
        const std::string_view name = document_.text(document_.require(lineage, "name"));
        names.insert(name);
        if (!hidden.contains(name)) {
          tag == "cluster" ? read_cluster(lineage, scope) : read_register(lineage, scope);
        }
      }
      hidden.merge(names);
    }
  }

  void read_cluster(const Lineage& lineage, const SvdScope& outer) {
    if (outer.depth == map_limits::kNesting) {
      document_.fail(lineage[0], fmt::format("clusters are nested deeper than the limit of {}",
                                             map_limits::kNesting));
    }
    expand(lineage, "addressOffset", outer, [&](const std::string& name, const SvdScope& scope) {
      read_members(lineage, {name + ".", scope.address, scope.bits, scope.depth + 1});
    });
  }

  void read_register(const Lineage& lineage, const SvdScope& outer) {
    expand(lineage, "addressOffset", outer, [&](std::string name, const SvdScope& scope) {
      const std::uint64_t bytes = std::clamp<std::uint64_t>((scope.bits + 7) / 8, 1, 8);
      SvdPeripheral& peripheral = peripherals_.back();
      peripheral.registers.push_back({std::move(name), static_cast<std::uint32_t>(scope.address),
                                      static_cast<std::uint32_t>(bytes)});
      peripheral.size = std::max(peripheral.size, scope.address + bytes - peripheral.base);
    });
  }

  maps::SvdDocument document_;
  std::vector<SvdPeripheral> peripherals_;
};

}  // namespace

Svd parse_svd(std::string_view bytes, const std::filesystem::path& file) {
  return {file, SvdReader(bytes, file.string()).read()};
}

}  // namespace srsim
