#pragma once

#include <string>
#include <string_view>

// Rust's two manglings, "legacy" and "v0", as the rustc book describes them.
namespace srsim::elf {

/// The mangled name less any suffix such as ".llvm.1234", or "" if it is not Rust's.
std::string_view rust_stem(std::string_view linkage_name);

/// With no hashes. "" if the name is not Rust's, or is damaged.
std::string demangle_rust(std::string_view linkage_name);

/// "<a::S<u8> as a::T<u8>>::f::<u8>" gives "<a::S as a::T<u8>>::f". A trait keeps its arguments,
/// since they tell two `impl` blocks apart.
std::string without_rust_generics(std::string_view name);

/// The path by which the source calls a function. The name above gives "a::S::f".
std::string rust_path(std::string_view name);

}  // namespace srsim::elf
