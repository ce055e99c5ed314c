cmake_minimum_required(VERSION 3.22)
project(crc LANGUAGES C CXX)
find_package(srsim REQUIRED)

add_library(crc MODULE crc.cpp)
target_link_libraries(crc PRIVATE srsim::sdk)

srsim_add_firmware(firmware SOURCES firmware.c)

# A map's `library` is relative to the map, so the two go side by side.
configure_file(crc.yaml crc.yaml COPYONLY)
