# The hot loops, once for each instruction set. cpp/src/kernels/dispatch.cpp chooses at run time.
function(debiaslp_add_kernels isa)
  set(target debiaslp_kernels_${isa})
  add_library(${target} OBJECT cpp/src/kernels/table.cpp)
  debiaslp_configure(${target} debiaslp_eigen_${isa})
  target_compile_definitions(${target} PRIVATE DEBIASLP_ISA=${isa} DEBIASLP_ISA_NAME="${isa}")
  target_compile_options(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  if(NOT MSVC)
    # Always optimized: what is not inlined could be shared between instruction sets.
    # With strict aliasing, GCC 12 for aarch64 drops copies of structs that hold several vectors.
    target_compile_options(${target} PRIVATE -O3 -fno-lto -Wno-ignored-attributes
      $<$<CXX_COMPILER_ID:GNU>:-fno-strict-aliasing -Wno-maybe-uninitialized -Wno-uninitialized>)
  endif()
  target_sources(debiaslp PRIVATE $<TARGET_OBJECTS:${target}>)
  set(kernel_sets ${kernel_sets} ${isa} PARENT_SCOPE)
endfunction()

set(kernel_sets "")
debiaslp_add_kernels(baseline)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #if !defined(__x86_64__) && !defined(_M_X64)
  #error
  #endif
  int main() {}" DEBIASLP_X86_64)
if(DEBIASLP_X86_64)
  set_property(SOURCE cpp/src/kernels/dispatch.cpp APPEND PROPERTY COMPILE_DEFINITIONS
    DEBIASLP_X86_KERNELS)
  if(MSVC)
    debiaslp_add_kernels(avx2 /arch:AVX2)
    debiaslp_add_kernels(avx512 /arch:AVX512)
  else()
    debiaslp_add_kernels(avx2 -mavx2 -mfma)
    debiaslp_add_kernels(avx512 -mavx512f -mavx512dq -mavx2 -mfma)
  endif()
endif()
