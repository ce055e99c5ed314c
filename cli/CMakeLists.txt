find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

srsim_add_layer(cli EXCLUDE "/main\\.cpp$")
target_link_libraries(srsim_cli PUBLIC srsim_isa PRIVATE
  CLI11::CLI11 nlohmann_json::nlohmann_json Threads::Threads)
