# Puts libiberty's Rust demangler into `library`. libiberty is only ever a static library, so this
# way those who link the installed srsim need not have it.
function(srsim_link_rust_demangler library)
  find_library(SRSIM_LIBIBERTY libiberty.a REQUIRED)
  set(object ${CMAKE_CURRENT_BINARY_DIR}/rust_demangler.o)
  # lld cannot start from an archive alone.
  add_custom_command(OUTPUT ${object} BYPRODUCTS rust-demangle.o
    COMMAND ${CMAKE_AR} x ${SRSIM_LIBIBERTY} rust-demangle.o
    COMMAND ${CMAKE_LINKER} -r rust-demangle.o ${SRSIM_LIBIBERTY} -o ${object}
    DEPENDS ${SRSIM_LIBIBERTY}
    COMMENT "Taking the Rust demangler from libiberty" VERBATIM)
  target_sources(${library} PRIVATE ${object})
endfunction()
