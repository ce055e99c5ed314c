find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

srsim_add_layer(cli EXCLUDE "/main\\.cpp$")
target_link_libraries(srsim_cli PUBLIC srsim_isa nlohmann_json::nlohmann_json PRIVATE
  CLI11::CLI11 Threads::Threads)

file(RELATIVE_PATH workloads_from_program ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/srsim/workloads)
set_property(SOURCE io/workloads.cpp PROPERTY COMPILE_DEFINITIONS
  SRSIM_INSTALLED_WORKLOADS="${workloads_from_program}")

# Parsing the command line takes no time, and optimising CLI11 takes long.
set_property(SOURCE app.cpp PROPERTY COMPILE_OPTIONS -O0)

add_executable(srsim main.cpp)
target_link_libraries(srsim PRIVATE srsim_cli)
set_target_properties(srsim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
srsim_enable_warnings(srsim)
