cmake_minimum_required(VERSION 3.21...4.1)

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/pyproject.toml" version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(debiaslp VERSION ${version} LANGUAGES CXX)

option(DEBIASLP_PYTHON "Build the Python module" OFF)
option(DEBIASLP_TESTS "Build the C++ tests, which need Catch2 2.13" OFF)
option(DEBIASLP_INSTALL "Install the library and its CMake package" ${PROJECT_IS_TOP_LEVEL})
set(DEBIASLP_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# Large units build in less than half the time. A direct build of the Python module is for
# development, where small ones rebuild sooner; pip asks for large ones in pyproject.toml.
if(NOT DEFINED CMAKE_UNITY_BUILD AND NOT DEBIASLP_PYTHON)
  set(CMAKE_UNITY_BUILD ON)
endif()

find_package(Threads REQUIRED)
if(DEBIASLP_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  set(BUILD_SHARED_LIBS OFF)  # The module is one file.
endif()

include(cmake/Eigen.cmake)
include(cmake/Library.cmake)
include(cmake/Kernels.cmake)

if(DEBIASLP_PYTHON)
  include(cmake/Python.cmake)
elseif(DEBIASLP_INSTALL)
  include(cmake/Install.cmake)
endif()

if(DEBIASLP_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
