# One process, not shards: its tests share one package.
add_executable(install_tests dev_test.cpp install_test.cpp)
target_link_libraries(install_tests PRIVATE test_support)
target_compile_definitions(install_tests PRIVATE CMAKE_PROGRAM="${CMAKE_COMMAND}"
  CPACK_PROGRAM="${CMAKE_CPACK_COMMAND}" CXX_PROGRAM="${CMAKE_CXX_COMPILER}"
  CXX_FLAGS="${CMAKE_CXX_FLAGS}")
set_target_properties(install_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
srsim_enable_warnings(install_tests)
add_dependencies(install_tests srsim workloads)
add_test(NAME install COMMAND install_tests --gtest_brief=1)
set_tests_properties(install PROPERTIES TIMEOUT 900)
