pkg_check_modules(unicorn REQUIRED IMPORTED_TARGET unicorn>=2.0.1)
pkg_check_modules(capstone REQUIRED IMPORTED_TARGET capstone)
pkg_check_modules(elfutils REQUIRED IMPORTED_TARGET libelf libdw)
pkg_check_modules(nettle REQUIRED IMPORTED_TARGET nettle)

srsim_add_layer(isa)
target_link_libraries(srsim_isa PUBLIC srsim_memmap PRIVATE
  PkgConfig::unicorn PkgConfig::capstone PkgConfig::elfutils PkgConfig::nettle ${CMAKE_DL_LIBS})
set_property(SOURCE version.cpp PROPERTY COMPILE_DEFINITIONS SRSIM_VERSION="${PROJECT_VERSION}")
