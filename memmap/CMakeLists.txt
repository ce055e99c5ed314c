find_package(yaml-cpp REQUIRED)
find_package(pugixml REQUIRED)

srsim_add_layer(memmap)
target_link_libraries(srsim_memmap PUBLIC srsim_plugin PRIVATE yaml-cpp pugixml::pugixml)

# The built-in maps are YAML like any other, kept in the library as string literals.
file(GLOB maps CONFIGURE_DEPENDS builtin/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${maps})
set(literals "")
foreach(map IN LISTS maps)
  cmake_path(GET map STEM name)
  file(READ ${map} text)
  string(APPEND literals "{\"${name}\", R\"yaml(${text})yaml\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/builtin_maps.inc CONTENT "@literals@" @ONLY)
target_include_directories(srsim_memmap PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
