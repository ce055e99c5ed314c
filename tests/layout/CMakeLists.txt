set(check ${CMAKE_CURRENT_SOURCE_DIR}/check_includes)
# In isa/, each folder is a target that sees only those before it.
add_test(NAME includes.have_no_circle COMMAND ${check} base plugin memmap cli
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

add_test(NAME includes.circle_is_found COMMAND ${check} circle
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(includes.circle_is_found PROPERTIES
  PASS_REGULAR_EXPRESSION "tsort: circle/(one|two)")
