# Only headers, so the installed library does not need it. Versions 3 and 4 differ in their CMake
# packages and in their folders.
find_path(UTFCPP_INCLUDE_DIR utf8.h PATH_SUFFIXES utf8cpp REQUIRED)

srsim_add_layer(base)
target_include_directories(srsim_base SYSTEM PRIVATE ${UTFCPP_INCLUDE_DIR})
