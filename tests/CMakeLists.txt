find_package(GTest REQUIRED)

# Tests spend their time in the product, so they are compiled for a quick build.
set(CMAKE_CXX_FLAGS_RELEASE "-O0")

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC GTest::gmock GTest::gtest_main fmt::fmt)
set_property(SOURCE support/paths.cpp PROPERTY COMPILE_DEFINITIONS
  SRSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SRSIM_BINARY_DIR="${PROJECT_BINARY_DIR}")
srsim_enable_warnings(test_support)
srsim_join_folders(test_support)

# Makes the program <name>_tests from the *_test.cpp files below the current folder. It runs as
# two shards, to keep two cores busy without a process for each test.
function(srsim_add_tests name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE test_support ${ARGN})
  set_target_properties(${name}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  srsim_enable_warnings(${name}_tests)
  srsim_join_folders(${name}_tests)
  set(seconds 900)
  if(CMAKE_CROSSCOMPILING_EMULATOR)
    set(seconds 3600)
  endif()
  foreach(shard 0 1)
    add_test(NAME ${name}.${shard} COMMAND ${name}_tests --gtest_brief=1)
    set_tests_properties(${name}.${shard} PROPERTIES TIMEOUT ${seconds}
      ENVIRONMENT "GTEST_TOTAL_SHARDS=2;GTEST_SHARD_INDEX=${shard}")
  endforeach()
endfunction()

add_subdirectory(base)
add_subdirectory(plugin)
add_subdirectory(memmap)
add_subdirectory(isa)
add_subdirectory(verilog)
add_subdirectory(workloads)
add_subdirectory(cli)
add_subdirectory(layout)
add_subdirectory(bench)
add_subdirectory(accuracy)
add_subdirectory(install)
if(SRSIM_PYTHON)
  add_subdirectory(python)
endif()
