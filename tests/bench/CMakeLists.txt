add_executable(bench main.cpp measure.cpp against_qemu.cpp features.cpp)
target_link_libraries(bench PRIVATE test_support)
srsim_enable_warnings(bench)
srsim_join_folders(bench)

foreach(name empty kernels scheduler)
  srsim_add_firmware(bench_${name} SOURCES firmware/${name}.c OUTPUT ${name}.elf
                     OPTIONS -Wall -Wextra -Wconversion -Werror)
  add_dependencies(bench bench_${name})
endforeach()
