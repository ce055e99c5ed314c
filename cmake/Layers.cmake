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

# The library's users may put it into a shared library of their own.
function(srsim_set_up_library target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_link_libraries(${target} PRIVATE fmt::fmt)
  srsim_enable_warnings(${target})
  srsim_join_folders(${target})
endfunction()

function(srsim_find_sources result folder exclude)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(exclude)
    list(FILTER sources EXCLUDE REGEX "${exclude}")
  endif()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# Makes the interface library srsim_<layer>_<name>, whose dependants reach these files or folders of
# the current folder, and no others, as "srsim/<layer>/...".
function(srsim_share_headers layer name)
  set(include_root ${PROJECT_BINARY_DIR}/include/${layer}-${name})
  foreach(path IN LISTS ARGN)
    cmake_path(GET path PARENT_PATH parent)
    file(MAKE_DIRECTORY ${include_root}/srsim/${layer}/${parent})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${path} ${include_root}/srsim/${layer}/${path}
         SYMBOLIC)
  endforeach()
  add_library(srsim_${layer}_${name} INTERFACE)
  target_include_directories(srsim_${layer}_${name} INTERFACE ${include_root})
endfunction()

# Makes the object library srsim_<layer>_<name> from one folder of a layer. It sees the headers of
# the folders that it USES, and of those that they use. Each must have been added before, so that
# folders cannot include each other in a circle.
function(srsim_add_folder layer name)
  cmake_parse_arguments(ARG "" "EXCLUDE" "USES;LIBRARIES" ${ARGN})
  srsim_share_headers(${layer} ${name}_headers ${name})
  foreach(used IN LISTS ARG_USES)
    set(headers srsim_${layer}_${used})
    if(TARGET ${headers}_headers)
      string(APPEND headers _headers)
    elseif(NOT TARGET ${headers})
      message(FATAL_ERROR "${layer}/${name} uses ${used}, which does not come before it")
    endif()
    target_link_libraries(srsim_${layer}_${name}_headers INTERFACE ${headers})
  endforeach()
  srsim_find_sources(sources ${name} "${ARG_EXCLUDE}")
  add_library(srsim_${layer}_${name} OBJECT ${sources})
  target_link_libraries(srsim_${layer}_${name} PRIVATE srsim_${layer}_${name}_headers
                        ${ARG_LIBRARIES})
  srsim_set_up_library(srsim_${layer}_${name})
endfunction()

# Makes the library srsim_<name> from the current folder's .cpp files, less those that match
# EXCLUDE. Its headers are reached as "srsim/<name>/..." through a link that only its dependants
# have on their include path, so an include that points the wrong way fails to build.
function(srsim_add_layer name)
  cmake_parse_arguments(ARG "" "EXCLUDE" "" ${ARGN})
  srsim_find_sources(sources ${CMAKE_CURRENT_SOURCE_DIR} "${ARG_EXCLUDE}")
  set(include_root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${include_root}/srsim)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/srsim/${name} SYMBOLIC)

  add_library(srsim_${name} STATIC ${sources})
  add_library(srsim::${name} ALIAS srsim_${name})
  set_target_properties(srsim_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(srsim_${name} PUBLIC $<BUILD_INTERFACE:${include_root}>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(srsim_${name} PUBLIC cxx_std_20)
  srsim_set_up_library(srsim_${name})
endfunction()
