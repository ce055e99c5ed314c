# The decoder is held to a bare Unicorn. It is the system's, beside the one inside srsim_isa.
pkg_check_modules(unicorn REQUIRED IMPORTED_TARGET unicorn)
srsim_add_tests(isa srsim_isa PkgConfig::unicorn)
if(NOT SRSIM_FAST_ENGINE_OBSTACLE)
  target_compile_definitions(isa_tests PRIVATE SRSIM_HAS_FAST_ENGINE)
endif()
