cmake_minimum_required(VERSION 3.21...4.1)
project(intervals LANGUAGES CXX)

# Three ways to get the library. A real project keeps one.
if(DEBIASLP_SOURCE)
  add_subdirectory("${DEBIASLP_SOURCE}" _deps/debiaslp-build)
elseif(DEBIASLP_GIT)
  include(FetchContent)
  set(DEBIASLP_TAG main CACHE STRING "The commit to fetch")
  FetchContent_Declare(debiaslp GIT_REPOSITORY "${DEBIASLP_GIT}" GIT_TAG "${DEBIASLP_TAG}")
  FetchContent_MakeAvailable(debiaslp)
else()
  find_package(debiaslp 0.1 REQUIRED)
endif()

add_executable(intervals main.cpp)
target_link_libraries(intervals PRIVATE debiaslp::debiaslp)
