# libbanshee-dse.a: the objects that src/library/banshee_dse.h needs, linked into one in which every
# other name is local, so that none can clash with a simulator's.
set(LIBRARY_FILE ${PROJECT_BINARY_DIR}/libbanshee-dse.a)
add_custom_command(OUTPUT ${LIBRARY_FILE}
  COMMAND ${CMAKE_LINKER} -r -u banshee_dse_create -o banshee_dse.o
          $<TARGET_FILE:stages> $<TARGET_FILE:models>
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=banshee_dse_* banshee_dse.o
  COMMAND ${CMAKE_AR} rcs ${LIBRARY_FILE} banshee_dse.o
  BYPRODUCTS banshee_dse.o
  DEPENDS stages models
  VERBATIM)

# Both package files find the rest from their own place, so that a prefix can be moved.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/banshee-dse)
file(RELATIVE_PATH INCLUDE_FROM_LIB ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/banshee-dse.pc.in banshee-dse.pc @ONLY)
include(CMakePackageConfigHelpers)
configure_package_config_file(cmake/banshee-dse-config.cmake.in banshee-dse-config.cmake
  INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(banshee-dse-config-version.cmake COMPATIBILITY AnyNewerVersion)

install(FILES ${LIBRARY_FILE} TYPE LIB)
install(FILES src/library/banshee_dse.h TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/banshee-dse.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${PROJECT_BINARY_DIR}/banshee-dse-config.cmake
              ${PROJECT_BINARY_DIR}/banshee-dse-config-version.cmake DESTINATION ${package_folder})
install(FILES examples/replay.c examples/CMakeLists.txt DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
