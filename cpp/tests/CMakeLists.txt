# The first hint is where scripts/dev.py puts the header. Debian's package catch2 serves as well.
find_path(DEBIASLP_CATCH2_DIR catch2/catch.hpp REQUIRED
  HINTS "${PROJECT_SOURCE_DIR}/build/catch2/catch2/install/include")
set(DEBIASLP_TEST_SECONDS 600 CACHE STRING "The time limit of each test program")

# The tests only call the library, so optimizing them would cost build time and save none.
add_library(debiaslp_test_main OBJECT main.cpp)
target_include_directories(debiaslp_test_main SYSTEM PUBLIC "${DEBIASLP_CATCH2_DIR}")
target_link_libraries(debiaslp_test_main PRIVATE debiaslp::debiaslp)
set_target_properties(debiaslp_test_main PROPERTIES UNITY_BUILD OFF)
target_compile_features(debiaslp_test_main PUBLIC cxx_std_17)
target_compile_definitions(debiaslp_test_main PUBLIC CATCH_CONFIG_FAST_COMPILE)
target_compile_options(debiaslp_test_main PUBLIC "$<IF:$<BOOL:${MSVC}>,/utf-8,-O0;-Wall;-Wextra>")

function(debiaslp_add_test_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE debiaslp::debiaslp debiaslp_test_main Threads::Threads)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

file(GLOB test_sources CONFIGURE_DEPENDS *_test.cpp)
debiaslp_add_test_program(debiaslp_tests ${test_sources})
target_include_directories(debiaslp_tests PRIVATE "${PROJECT_SOURCE_DIR}/cpp/src")
foreach(isa IN LISTS kernel_sets)
  add_test(NAME kernels_${isa} COMMAND debiaslp_tests)
  set_tests_properties(kernels_${isa} PROPERTIES ENVIRONMENT DEBIASLP_ISA=${isa} TIMEOUT ${DEBIASLP_TEST_SECONDS}
    SKIP_REGULAR_EXPRESSION "which this machine cannot run")
endforeach()

# A program of its own, because it replaces operator new.
if(NOT MSVC)
  debiaslp_add_test_program(debiaslp_out_of_memory out_of_memory.cpp)
  add_test(NAME out_of_memory COMMAND debiaslp_out_of_memory)
  set_tests_properties(out_of_memory PROPERTIES TIMEOUT ${DEBIASLP_TEST_SECONDS})
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  foreach(isa IN LISTS kernel_sets)
    if(NOT isa STREQUAL "baseline")
      add_test(NAME symbols_${isa} COMMAND "${CMAKE_COMMAND}" "-DNM=${CMAKE_NM}" -DISA=${isa}
        "-DOBJECT=$<TARGET_OBJECTS:debiaslp_kernels_${isa}>"
        -P "${CMAKE_CURRENT_SOURCE_DIR}/check_symbols.cmake")
    endif()
  endforeach()
endif()
