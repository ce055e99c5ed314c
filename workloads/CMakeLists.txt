include(Firmware.cmake)

add_custom_target(workloads ALL)

# Builds NAME.elf at -O2 with its description NAME.txt, and Os/NAME.elf for comparison.
function(add_workload name source description)
  # No fused multiply-add, so that the FPU and software floating point give the same bits.
  set(options -ffp-contract=off -mfp16-format=ieee -fno-exceptions
      -Wall -Wextra -Wconversion)
  if(SRSIM_WERROR)
    list(APPEND options -Werror)
  endif()
  srsim_add_firmware(workload_${name} SOURCES programs/${source} OUTPUT ${name}.elf
                     OPTIONS -O2 ${options})
  srsim_add_firmware(workload_${name}_Os SOURCES programs/${source} OUTPUT Os/${name}.elf
                     OPTIONS -Os ${options})
  add_dependencies(workloads workload_${name} workload_${name}_Os)
  file(CONFIGURE OUTPUT ${name}.txt CONTENT "${description}\n")
endfunction()
