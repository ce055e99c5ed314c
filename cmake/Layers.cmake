# The host folders as CMake targets that see only the folders below them.

function(srsim_enable_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion
                         $<$<BOOL:${SRSIM_WERROR}>:-Werror>)
endfunction()

function(srsim_join_folders target)
  if(NOT SRSIM_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${group})
  endforeach()
endfunction()

# Makes the library srsim_<name> from the current folder's .cpp files, less those that match
# EXCLUDE. Its headers are reached as "srsim/<name>/..." through a link that only its dependants
# have on their include path, so an include that points the wrong way fails to build.
function(srsim_add_layer name)
  cmake_parse_arguments(ARG "" "EXCLUDE" "" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  if(ARG_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "${ARG_EXCLUDE}")
  endif()
  set(include_root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${include_root}/srsim)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/srsim/${name} SYMBOLIC)

  add_library(srsim_${name} STATIC ${sources})
  add_library(srsim::${name} ALIAS srsim_${name})
  set_target_properties(srsim_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(srsim_${name} PUBLIC $<BUILD_INTERFACE:${include_root}>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(srsim_${name} PUBLIC cxx_std_20)
  target_link_libraries(srsim_${name} PRIVATE fmt::fmt)
  srsim_enable_warnings(srsim_${name})
  srsim_join_folders(srsim_${name})
endfunction()
