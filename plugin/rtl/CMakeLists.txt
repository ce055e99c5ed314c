# Builds the Verilog twin into srsim_plugin, as the device type `rounder-rtl`.
set(SRSIM_RTL AUTO CACHE STRING "Build the Verilog twin: ON, OFF, or AUTO for if Verilator is found")
if(SRSIM_RTL)
  find_package(verilator QUIET)
endif()
if(NOT SRSIM_RTL OR NOT verilator_FOUND OR verilator_VERSION VERSION_LESS 5)
  if(SRSIM_RTL AND NOT SRSIM_RTL STREQUAL "AUTO")
    message(FATAL_ERROR "SRSIM_RTL is on, but Verilator 5 or later was not found")
  endif()
  message(STATUS "Building without the device type rounder-rtl")
  return()
endif()
set(SRSIM_VERILATOR_INCLUDE ${VERILATOR_ROOT}/include CACHE INTERNAL "")

# Makes the object library `target` from the module `top`, as the class V<top>. Further arguments
# go to Verilator. Unlike Verilator's own verilate(), it compiles each model as one file and leaves
# the runtime out, which is several times quicker.
function(srsim_verilate target top)
  set(verilog ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/verilog)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${top})
  file(GLOB sources CONFIGURE_DEPENDS ${verilog}/*.v)
  add_custom_command(OUTPUT ${folder}/model.cpp ${folder}/V${top}.h
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${folder}
    COMMAND ${VERILATOR_BIN} --cc $<IF:$<BOOL:${SRSIM_WERROR}>,-Wall,-Wno-fatal> -O3
            --language 1364-2005 --x-initial 0 --x-assign 0 --Mdir ${folder} ${ARGN} ${top}.v
    COMMAND ${CMAKE_COMMAND} -E chdir ${folder} sh -c "cat V*.cpp > model.cpp"
    WORKING_DIRECTORY ${verilog}
    DEPENDS ${sources}
    COMMENT "Verilating ${top}"
    VERBATIM)
  add_library(${target} OBJECT ${folder}/model.cpp)
  target_include_directories(${target} SYSTEM PUBLIC ${folder} ${SRSIM_VERILATOR_INCLUDE}
                             ${SRSIM_VERILATOR_INCLUDE}/vltstd)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF
                        POSITION_INDEPENDENT_CODE ON)
endfunction()

srsim_verilate(srsim_rtl_model rounder_simulated)

# The model spends no time in the runtime, so that is compiled for a quick build.
file(CONFIGURE OUTPUT runtime.cpp
     CONTENT "#include <verilated.cpp>\n#include <verilated_threads.cpp>\n")
target_sources(srsim_rtl_model PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/runtime.cpp)
set_property(SOURCE ${CMAKE_CURRENT_BINARY_DIR}/runtime.cpp PROPERTY COMPILE_OPTIONS -O0)

target_sources(srsim_plugin PRIVATE rtl_unit.cpp $<TARGET_OBJECTS:srsim_rtl_model>)
target_include_directories(srsim_plugin SYSTEM PRIVATE
                           $<TARGET_PROPERTY:srsim_rtl_model,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(srsim_plugin PUBLIC SRSIM_HAVE_RTL)
target_link_libraries(srsim_plugin PRIVATE Threads::Threads)
add_dependencies(srsim_plugin srsim_rtl_model)
