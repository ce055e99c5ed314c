# A project of its own, because libFuzzer needs Clang and instrumented code. `run` drives it.
cmake_minimum_required(VERSION 3.22)
project(srsim_fuzz LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
include(GNUInstallDirs)
include(${root}/cmake/Layers.cmake)
include(${root}/cmake/RustDemangler.cmake)

find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(elf_libraries REQUIRED IMPORTED_TARGET libelf libdw nettle)
set(SRSIM_RTL OFF CACHE STRING "")
# Most of the time would go on instrumenting the same templates again.
set(SRSIM_UNITY ON)

add_compile_options(-gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                    -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
add_subdirectory(${root}/base base EXCLUDE_FROM_ALL)
add_subdirectory(${root}/plugin plugin EXCLUDE_FROM_ALL)
add_subdirectory(${root}/memmap memmap EXCLUDE_FROM_ALL)

# Of isa/, only what reads foreign input.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ${root}/isa/elf/*.cpp ${root}/isa/gdb/*.cpp)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/isa/srsim)
file(CREATE_LINK ${root}/isa ${PROJECT_BINARY_DIR}/include/isa/srsim/isa SYMBOLIC)
add_executable(fuzz ${sources})
target_include_directories(fuzz PRIVATE ${PROJECT_BINARY_DIR}/include/isa ${root}/tests)
target_link_libraries(fuzz PRIVATE srsim_memmap PkgConfig::elf_libraries fmt::fmt)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer,address,undefined)
srsim_link_rust_demangler(fuzz)
srsim_enable_warnings(fuzz)
srsim_join_folders(fuzz)
