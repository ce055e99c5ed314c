# SPDX-License-Identifier: MIT
# Cross-compiles guest programs. Needs only the folders include/ and runtime/ beside it.
include_guard(GLOBAL)

find_program(SRSIM_ARM_CC arm-none-eabi-gcc REQUIRED)
find_program(SRSIM_ARM_CXX arm-none-eabi-g++ REQUIRED)

# Adds the rules that compile SOURCES into `folder`, and returns the objects.
function(_srsim_cross_compile objects_variable folder)
  cmake_parse_arguments(PARSE_ARGV 2 ARG "" "" "SOURCES;FLAGS")
  file(MAKE_DIRECTORY ${folder})
  set(objects)
  foreach(source IN LISTS ARG_SOURCES)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(GET source FILENAME file)
    list(LENGTH objects index)
    set(object ${folder}/${index}-${file}.o)
    # Given a .c or .s file, gcc compiles C or assembly; given a .cpp file, C++.
    add_custom_command(OUTPUT ${object}
      COMMAND ${SRSIM_ARM_CC} -O2 -g -ffunction-sections -fdata-sections
              -I${CMAKE_CURRENT_FUNCTION_LIST_DIR}/include ${ARG_FLAGS}
              -MD -MF ${object}.d -c ${source} -o ${object}
      DEPENDS ${source}
      DEPFILE ${object}.d
      COMMENT "Cross-compiling ${file}"
      VERBATIM)
    list(APPEND objects ${object})
  endforeach()
  set(${objects_variable} ${objects} PARENT_SCOPE)
endfunction()

# srsim_add_firmware(<target> SOURCES <file>...   C, C++ or assembly, with a main()
#   [OUTPUT <file>]            default: <target>.elf in the current binary folder
#   [OPTIONS <flag>...]        for compiling and linking; they follow -O2 -g
#   [LINK_OPTIONS <flag>...]
#   [CPU <flag>...]            default: a Cortex-M4F with the hard-float ABI
#   [MEMORY <script>])         defines the regions CODE and DATA; default: 128 KiB at 0
# The target is part of `all`, and its property SRSIM_ELF is the file.
function(srsim_add_firmware target)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "OUTPUT;MEMORY" "SOURCES;OPTIONS;LINK_OPTIONS;CPU")
  if(ARG_UNPARSED_ARGUMENTS OR NOT ARG_SOURCES)
    message(FATAL_ERROR "usage: srsim_add_firmware(${target} SOURCES <file>... [options])")
  endif()
  set(runtime ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/runtime)
  if(NOT ARG_OUTPUT)
    set(ARG_OUTPUT ${target}.elf)
  endif()
  if(NOT ARG_MEMORY)
    set(ARG_MEMORY ${runtime}/memory.ld)
  endif()
  if(NOT ARG_CPU)
    set(ARG_CPU -mcpu=cortex-m4 -mfpu=fpv4-sp-d16 -mfloat-abi=hard)
  endif()
  cmake_path(ABSOLUTE_PATH ARG_OUTPUT BASE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  cmake_path(ABSOLUTE_PATH ARG_MEMORY)
  cmake_path(GET ARG_OUTPUT PARENT_PATH output_folder)

  # Programs for the same processor share one build of the runtime.
  string(MD5 cpu_hash "${ARG_CPU}")
  string(SUBSTRING ${cpu_hash} 0 8 cpu_hash)
  set(runtime_target srsim_runtime_${cpu_hash})
  if(NOT TARGET ${runtime_target})
    file(GLOB sources CONFIGURE_DEPENDS ${runtime}/*.c)
    _srsim_cross_compile(objects ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${runtime_target}.dir
                         SOURCES ${sources} FLAGS -mthumb ${ARG_CPU} -Wall -Wextra)
    add_custom_target(${runtime_target} DEPENDS ${objects})
    set_property(TARGET ${runtime_target} PROPERTY SRSIM_OBJECTS ${objects})
  endif()
  get_property(runtime_objects TARGET ${runtime_target} PROPERTY SRSIM_OBJECTS)

  set(flags -mthumb ${ARG_CPU} ${ARG_OPTIONS})
  _srsim_cross_compile(objects ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir
                       SOURCES ${ARG_SOURCES} FLAGS ${flags})
  set(linker ${SRSIM_ARM_CC})
  if(ARG_SOURCES MATCHES "\\.(cc|cpp|cxx)(;|$)")
    set(linker ${SRSIM_ARM_CXX})
  endif()
  add_custom_command(OUTPUT ${ARG_OUTPUT}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${output_folder}
    COMMAND ${linker} -O2 -g ${flags} -nostartfiles -T ${ARG_MEMORY} -T ${runtime}/sections.ld
            -Wl,--gc-sections ${objects} ${runtime_objects} ${ARG_LINK_OPTIONS} -lm
            -o ${ARG_OUTPUT}
    DEPENDS ${objects} ${runtime_objects} ${ARG_MEMORY} ${runtime}/sections.ld
    COMMENT "Linking firmware ${target}"
    VERBATIM)
  add_custom_target(${target} ALL DEPENDS ${ARG_OUTPUT})
  add_dependencies(${target} ${runtime_target})
  set_property(TARGET ${target} PROPERTY SRSIM_ELF ${ARG_OUTPUT})
endfunction()
