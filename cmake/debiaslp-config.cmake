# Eigen is compiled in and absent from the headers, so a caller does not need it.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/debiaslp-targets.cmake")
