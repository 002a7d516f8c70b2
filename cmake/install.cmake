# What `cmake --install` and `cpack` deliver. The target `installable` builds all of it.
include(GNUInstallDirs)
include(cmake/library.cmake)

# The program writes its own man page and completion.
function(print_to_file topic file)
  add_custom_command(OUTPUT ${file}
    COMMAND banshee-dse list ${topic} > ${file}.part
    COMMAND ${CMAKE_COMMAND} -E rename ${file}.part ${file}
    DEPENDS banshee-dse)
endfunction()
print_to_file(man banshee-dse.1)
print_to_file(completion banshee-dse.bash)
add_custom_target(installable ALL DEPENDS banshee-dse.1 banshee-dse.bash ${LIBRARY_FILE})

install(TARGETS banshee-dse)
install(FILES ${PROJECT_BINARY_DIR}/banshee-dse.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/banshee-dse.bash RENAME banshee-dse
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The program looks for the studies' traces in ../share from itself (src/study/source.c).
get_filename_component(above_program "./${CMAKE_INSTALL_BINDIR}" DIRECTORY)
if(IS_ABSOLUTE ${CMAKE_INSTALL_BINDIR})
  get_filename_component(above_program "${CMAKE_INSTALL_BINDIR}" DIRECTORY)
endif()
install(DIRECTORY studies plots models/presets DESTINATION ${above_program}/share/banshee-dse
  FILES_MATCHING REGEX "\\.(yaml|gp|xz|md)$" PATTERN results EXCLUDE)

# Laid out as in the source, for the links between the pages.
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(FILES studies/traces/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR}/studies/traces)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The banshee-dse project" CACHE STRING "The maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "design-space exploration for DRAM caches")
set(CPACK_PACKAGE_DESCRIPTION
  "Sweeps designs of Banshee and other DRAM caches into tables and figures, and
checks a full simulator's results. Has the reference Banshee as a C library.")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, libgsl-dev")
include(CPack)
