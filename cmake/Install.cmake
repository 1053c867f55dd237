# The library, its headers, and the package that find_package(debiaslp) reads.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/debiaslp")
set(version_file "${PROJECT_BINARY_DIR}/debiaslp-config-version.cmake")
# A program written for an earlier 0.x still compiles. The shared library has its own version.
write_basic_package_version_file("${version_file}" COMPATIBILITY SameMajorVersion)

install(TARGETS debiaslp EXPORT debiaslp-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY cpp/include/debiaslp TYPE INCLUDE)
install(EXPORT debiaslp-targets NAMESPACE debiaslp:: DESTINATION "${package_dir}")
install(FILES cmake/debiaslp-config.cmake "${version_file}" DESTINATION "${package_dir}")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/debiaslp")
