pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB SUPPORT_SOURCES CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${SUPPORT_SOURCES})
target_link_libraries(test_support PUBLIC stages PkgConfig::CMOCKA)
target_compile_definitions(test_support PUBLIC
  PROGRAM_PATH="$<TARGET_FILE:banshee-dse>" SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Each test_*.c is one cmocka program; those in end_to_end/ run the real one.
file(GLOB_RECURSE TEST_SOURCES CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS TEST_SOURCES)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  if(source MATCHES "/end_to_end/")
    add_dependencies(${name} banshee-dse)
  endif()
  add_test(NAME ${name} COMMAND ${name})
endforeach()
# Without a browser, ctest lists it as not run, unless its other test failed.
set_tests_properties(test_html_report PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED: no chromium.*PASSED  ] 1 test")

file(GLOB BENCH_SOURCES CONFIGURE_DEPENDS bench/*.c)
add_executable(bench ${BENCH_SOURCES})
target_link_libraries(bench PRIVATE test_support)
add_dependencies(bench banshee-dse)
