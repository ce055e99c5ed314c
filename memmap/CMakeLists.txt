find_package(yaml-cpp REQUIRED)

srsim_add_layer(memmap)
target_link_libraries(srsim_memmap PUBLIC srsim_plugin PRIVATE yaml-cpp)
