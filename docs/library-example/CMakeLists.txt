cmake_minimum_required(VERSION 3.22)
project(gain CXX)

find_package(srsim REQUIRED COMPONENTS library firmware)
find_package(GTest REQUIRED)

srsim_add_firmware_for_map(gain MAP spinnaker2-pe SOURCES gain.c)

add_executable(gain_test gain_test.cpp)
target_link_libraries(gain_test PRIVATE srsim::srsim GTest::gtest_main)
target_compile_definitions(gain_test PRIVATE FIRMWARE="$<TARGET_PROPERTY:gain,SRSIM_ELF>")
add_dependencies(gain_test gain)

enable_testing()
add_test(NAME gain COMMAND gain_test)
