srsim_add_tests(memmap srsim_memmap)

add_library(memmap_probe MODULE probe.cpp)
target_link_libraries(memmap_probe PRIVATE srsim_sdk)
srsim_enable_warnings(memmap_probe)
target_compile_definitions(memmap_tests PRIVATE PROBE_LIBRARY="$<TARGET_FILE:memmap_probe>")
add_dependencies(memmap_tests memmap_probe srsim workloads)
