#include "srsim/isa/elf/debug/signature.hpp"

#include <dwarf.h>
#include <elfutils/libdw.h>

#include <algorithm>
#include <string_view>

#include "srsim/isa/elf/debug/reading.hpp"

namespace srsim::elf {
namespace {

using TypeKind = ValueType::Kind;

bool has_attribute(Dwarf_Die& entry, unsigned name) {
  return dwarf_hasattr_integrate(&entry, name) != 0;
}

std::string_view plain_name(Dwarf_Die& entry) {
  const char* name = dwarf_diename(&entry);
  return name != nullptr ? name : "";
}

std::vector<Dwarf_Die> children_of(Dwarf_Die& entry) {
  std::vector<Dwarf_Die> children;
  Dwarf_Die child{};
  for (int status = dwarf_child(&entry, &child); status == 0;
       status = dwarf_siblingof(&child, &child)) {
    if (!children.empty() && child.addr <= children.back().addr) {
      break;  // a damaged link leads back
    }
    children.push_back(child);
  }
  return children;
}

/// Past typedefs and qualifiers. Nothing for `void`.
std::optional<Dwarf_Die> type_entry_of(Dwarf_Die& entry) {
  Dwarf_Attribute attribute{};
  Dwarf_Die type{};
  return dwarf_formref_die(dwarf_attr_integrate(&entry, DW_AT_type, &attribute), &type) !=
                     nullptr &&
                 dwarf_peel_type(&type, &type) == 0
             ? std::optional(type)
             : std::nullopt;
}

/// With a destructor or a copy constructor of its own, a C++ class is passed by a hidden address.
bool makes_class_nontrivial(Dwarf_Die& method, Dwarf_Die& owner) {
  if (has_attribute(method, DW_AT_artificial) ||
      number_in(method, DW_AT_defaulted) == Dwarf_Word{DW_DEFAULTED_in_class}) {
    return false;
  }
  const std::string_view class_name = plain_name(owner).substr(0, plain_name(owner).find('<'));
  std::vector<Dwarf_Die> parameters = children_of(method);
  if (plain_name(method) != class_name || parameters.size() != 2) {
    return plain_name(method).starts_with('~') || has_attribute(method, DW_AT_virtuality);
  }
  auto reference = type_entry_of(parameters[1]);
  const auto source = reference ? type_entry_of(*reference) : std::nullopt;
  return source && source->addr == owner.addr && dwarf_tag(&*reference) != DW_TAG_pointer_type;
}

class TypeReader {
 public:
  /// The type of a parameter or a member, or of a function's result.
  ValueType type_of(Dwarf_Die& entry, int depth = 0) {
    auto type = type_entry_of(entry);
    return type ? read(*type, depth) : ValueType{};
  }

 private:
  // Damaged types may hold themselves.
  static constexpr int kDeepest = 32;
  int steps_left_ = 100'000;

  ValueType read(Dwarf_Die& type, int depth) {
    Dwarf_Word bytes = 0;
    const auto size =
        static_cast<std::uint32_t>(dwarf_aggregate_size(&type, &bytes) == 0 ? bytes : 0);
    switch (depth < kDeepest && --steps_left_ > 0 ? dwarf_tag(&type) : 0) {
      case DW_TAG_base_type:
        return read_number(type, size, 0);
      case DW_TAG_enumeration_type:
        return has_attribute(type, DW_AT_type) ? type_of(type, depth + 1)
                                               : read_number(type, size, DW_ATE_signed);
      case DW_TAG_pointer_type:
      case DW_TAG_reference_type:
      case DW_TAG_rvalue_reference_type:
        return ValueType::pointer_to(depth == 0 ? read_target(type) : ValueType{});
      case DW_TAG_array_type: {
        const ValueType element = type_of(type, depth + 1);
        const bool is_known =
            element.kind != TypeKind::kUnknown && !has_attribute(type, DW_AT_GNU_vector);
        return {is_known ? TypeKind::kRecord : TypeKind::kUnknown, size, element.alignment,
                element.size != 0 ? size / element.size * element.floats : 0};
      }
      case DW_TAG_structure_type:
      case DW_TAG_class_type:
      case DW_TAG_union_type:
        return read_record(type, size, depth);
      default:
        return {TypeKind::kUnknown};
    }
  }

  ValueType read_target(Dwarf_Die& pointer) {
    auto target = type_entry_of(pointer);
    while (target && dwarf_tag(&*target) == DW_TAG_array_type && --steps_left_ > 0) {
      target = type_entry_of(*target);
    }
    return target ? read(*target, 1) : ValueType{};
  }

  static ValueType read_number(Dwarf_Die& type, std::uint32_t size, Dwarf_Word usual_encoding) {
    const Dwarf_Word encoding = number_in(type, DW_AT_encoding).value_or(usual_encoding);
    if (encoding == DW_ATE_complex_float && (size == 8 || size == 16)) {
      return {TypeKind::kRecord, size, size / 2, 2};
    }
    if (size != 1 && size != 2 && size != 4 && size != 8) {
      return {TypeKind::kUnknown};
    }
    switch (encoding) {
      case DW_ATE_boolean:
        return ValueType::scalar(TypeKind::kBool, size);
      case DW_ATE_float:
        // A bfloat16 has the size and the encoding of a binary16.
        return size == 1 || plain_name(type) == "__bf16"
                   ? ValueType{TypeKind::kUnknown}
                   : ValueType::scalar(TypeKind::kFloat, size);
      case DW_ATE_signed:
      case DW_ATE_signed_char:
      case DW_ATE_signed_fixed:
        return ValueType::scalar(TypeKind::kSigned, size);
      case DW_ATE_unsigned:
      case DW_ATE_unsigned_char:
      case DW_ATE_unsigned_fixed:
      case DW_ATE_UTF:
        return ValueType::scalar(TypeKind::kUnsigned, size);
      default:
        return {TypeKind::kUnknown};
    }
  }

  ValueType read_record(Dwarf_Die& type, std::uint32_t size, int depth) {
    ValueType record{TypeKind::kRecord, size};
    const bool is_union = dwarf_tag(&type) == DW_TAG_union_type;
    std::optional<std::uint32_t> float_size;  // 0 once a member is anything else
    bool is_packed = false;
    for (Dwarf_Die& child : children_of(type)) {
      const int tag = dwarf_tag(&child);
      if (tag == DW_TAG_subprogram && makes_class_nontrivial(child, type)) {
        record.kind = TypeKind::kUnknown;
      }
      if ((tag != DW_TAG_member && tag != DW_TAG_inheritance) ||
          has_attribute(child, DW_AT_declaration)) {
        continue;
      }
      const ValueType member = type_of(child, depth + 1);
      if (member.kind == TypeKind::kUnknown || has_attribute(child, DW_AT_artificial)) {
        record.kind = TypeKind::kUnknown;
      }
      const auto alignment = static_cast<std::uint32_t>(std::clamp<Dwarf_Word>(
          number_in(child, DW_AT_alignment).value_or(member.alignment), 1, 8));
      record.alignment = std::max(record.alignment, alignment);
      is_packed |= number_in(child, DW_AT_data_member_location).value_or(0) % alignment != 0;
      if (tag == DW_TAG_inheritance && member.size == 1) {
        continue;  // an empty base takes no room
      }
      const std::uint32_t its_size = member.floats != 0 ? member.size / member.floats : 0;
      float_size = float_size.value_or(its_size) == its_size ? its_size : 0;
      record.floats =
          is_union ? std::max(record.floats, member.floats) : record.floats + member.floats;
    }
    record.floats = std::uint64_t{record.floats} * float_size.value_or(0) == size && size != 0
                        ? record.floats
                        : 0;
    record.alignment = is_packed || size % record.alignment != 0 ? 1 : record.alignment;
    return record;
  }
};

/// An old-style C definition, whose callers pass each float as a double.
bool lacks_prototype(Dwarf_Die& function) {
  Dwarf_Die unit{};
  const int language = dwarf_srclang(dwarf_diecu(&function, &unit, nullptr, nullptr));
  return !has_attribute(function, DW_AT_prototyped) &&
         (language == DW_LANG_C89 || language == DW_LANG_C99 || language == DW_LANG_C11);
}

/// An assembler, and a compiler with -g1, describe every function as `void f()`.
bool tells_types(Dwarf_Die& function) {
  Dwarf_Die unit{};
  if (dwarf_diecu(&function, &unit, nullptr, nullptr) == nullptr ||
      dwarf_srclang(&unit) == DW_LANG_Mips_Assembler ||
      plain_name(function).starts_with("__builtin_")) {
    return false;
  }
  const auto holds = [](Dwarf_Die& parent, int tag) {
    return std::ranges::any_of(children_of(parent),
                               [tag](Dwarf_Die child) { return dwarf_tag(&child) == tag; });
  };
  return has_attribute(function, DW_AT_prototyped) ||
         (holds(unit, DW_TAG_base_type) && !holds(function, DW_TAG_unspecified_parameters)) ||
         holds(function, DW_TAG_formal_parameter);
}

Signature signature_of(Dwarf_Die function) {
  // LLVM's numbers for __attribute__((pcs)).
  constexpr Dwarf_Word kBaseStandard = 0xC3;
  constexpr Dwarf_Word kVfpStandard = 0xC4;
  TypeReader reader;
  Signature signature{reader.type_of(function)};
  const Dwarf_Word convention = number_in(function, DW_AT_calling_convention).value_or(0);
  signature.is_private = convention == DW_CC_nocall;
  if (convention == kBaseStandard || convention == kVfpStandard) {
    signature.is_hard_float = convention == kVfpStandard;
  }
  // This entry has every parameter, even one that the code never uses.
  Dwarf_Die origin = follow_links(function, DW_AT_abstract_origin);
  for (Dwarf_Die& child : children_of(origin)) {
    const int tag = dwarf_tag(&child);
    signature.is_variadic |= tag == DW_TAG_unspecified_parameters;
    std::vector<Dwarf_Die> parameters =
        tag == DW_TAG_GNU_formal_parameter_pack ? children_of(child) : std::vector{child};
    for (Dwarf_Die& parameter : parameters) {
      // After `this`, GCC gives a destructor a parameter that none of its copies has.
      if (dwarf_tag(&parameter) == DW_TAG_formal_parameter &&
          (signature.parameters.empty() || !has_attribute(parameter, DW_AT_artificial))) {
        signature.parameters.push_back(
            {reader.type_of(parameter), std::string(plain_name(parameter))});
      }
    }
  }
  for (Signature::Parameter& parameter : signature.parameters) {
    if (parameter.type.kind == TypeKind::kFloat && lacks_prototype(origin)) {
      parameter.type = ValueType::scalar(TypeKind::kFloat, 8);
    }
  }
  signature.is_static = !has_attribute(function, DW_AT_external);
  return signature;
}

}  // namespace

std::optional<Signature> read_signature(Dwarf* dwarf, const Symbol& function) {
  // Functions with the same code may share an address, and static ones a name.
  Dwarf_Die best{};
  int best_fit = 0;
  for_each_entry(dwarf, [&](Dwarf_Die& entry, std::size_t /*depth*/) {
    if (dwarf_tag(&entry) != DW_TAG_subprogram) {
      return;
    }
    Dwarf_Addr base = 0;
    Dwarf_Addr start = 0;
    Dwarf_Addr end = 0;
    const bool is_there =
        dwarf_ranges(&entry, 0, &base, &start, &end) > 0 && (start & ~1U) == function.address;
    const bool is_named = function_name(entry) == function.linkage_name;
    const int fit = is_named && is_there                                 ? 4
                    : !is_named || !has_attribute(entry, DW_AT_external) ? (is_there ? 1 : 0)
                    : dwarf_hasattr(&entry, DW_AT_declaration) == 0      ? 3
                                                                         : 2;
    if (Dwarf_Die origin = follow_links(entry, DW_AT_abstract_origin);
        fit > best_fit && tells_types(origin)) {
      best = entry;
      best_fit = fit;
    }
  });
  return best_fit != 0 ? std::optional(signature_of(best)) : std::nullopt;
}

}  // namespace srsim::elf
