# The target debiaslp::debiaslp: every source under cpp/src, so a new file needs no entry here.

if(DEBIASLP_SANITIZE)
  set(sanitizer_flags -fsanitize=${DEBIASLP_SANITIZE} -fno-sanitize-recover=all)
else()
  set(sanitizer_flags "")
endif()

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
    target_compile_options(${target} PRIVATE /utf-8 /bigobj /fp:precise)
  else()
    # The exact sums of the bootstrap need IEEE arithmetic, whatever the parent project uses.
    target_compile_options(${target} PRIVATE -Wall -Wextra -fno-fast-math -fno-math-errno
      $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  endif()
  target_compile_options(${target} PUBLIC ${sanitizer_flags})
  target_link_options(${target} PUBLIC ${sanitizer_flags})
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

# Before 1.0, a minor version may change the binary interface. The headers have no export macros.
set_target_properties(debiaslp PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  CXX_VISIBILITY_PRESET default
  WINDOWS_EXPORT_ALL_SYMBOLS ON
  DEFINE_SYMBOL "")

# A unity build compiles each folder as one unit, and its few files that use Eigen as another.
# File-local names must therefore be unique within those groups.
set_target_properties(debiaslp PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(RELATIVE_PATH folder BASE_DIRECTORY "${PROJECT_SOURCE_DIR}/cpp/src")
  string(REPLACE / _ group ${folder})
  file(STRINGS "${source}" eigen_includes REGEX "^#include <Eigen/")
  if(eigen_includes)
    string(APPEND group _eigen)
  endif()
  set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
endforeach()
if(CMAKE_UNITY_BUILD)
  # GCC takes the sources of a unit for headers, where a file-local base class would be a mistake.
  target_compile_options(debiaslp PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()
