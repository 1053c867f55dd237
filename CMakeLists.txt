cmake_minimum_required(VERSION 3.18...4.1)

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/pyproject.toml" version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(debiaslp VERSION ${version} LANGUAGES CXX)

option(DEBIASLP_PYTHON "Build the Python module" ${SKBUILD})

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR AND NOT CMAKE_BUILD_TYPE
   AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

find_package(Threads REQUIRED)
if(DEBIASLP_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
endif()
include(cmake/Eigen.cmake)

# What every object of the library is compiled with. Eigen gets a namespace of its own, so that
# none of its inline functions is shared with code built for another instruction set.
function(debiaslp_configure target eigen_namespace)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PRIVATE cpp/include cpp/src)
  target_include_directories(${target} SYSTEM PRIVATE ${DEBIASLP_EIGEN_DIR})
  target_compile_definitions(${target} PRIVATE
    Eigen=${eigen_namespace} EIGEN_MPL2_ONLY EIGEN_NO_DEBUG EIGEN_DONT_PARALLELIZE)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  if(MSVC)
    target_compile_options(${target} PRIVATE /utf-8 /bigobj)
  else()
    # The exact sums of the bootstrap need IEEE arithmetic, whatever the parent project uses.
    target_compile_options(${target} PRIVATE -Wall -Wextra -fno-fast-math -fno-math-errno
      $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  endif()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/src/*.cpp)
list(FILTER sources EXCLUDE REGEX "kernels/table.cpp$")
add_library(debiaslp ${sources})
add_library(debiaslp::debiaslp ALIAS debiaslp)
debiaslp_configure(debiaslp debiaslp_eigen)
target_include_directories(debiaslp INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)
target_link_libraries(debiaslp PRIVATE Threads::Threads)
set_property(SOURCE cpp/src/kernels/dispatch.cpp APPEND PROPERTY COMPILE_DEFINITIONS
  DEBIASLP_VERSION="${PROJECT_VERSION}")
include(cmake/Kernels.cmake)

if(DEBIASLP_PYTHON)
  include(cmake/Python.cmake)
endif()
