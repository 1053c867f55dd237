# The C++ tests, cross-compiled for aarch64 and run under qemu-user.
build_cpp_tests aarch64 -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DDEBIASLP_EIGEN_DIR=/usr/include/eigen3 \
  "-DCMAKE_CROSSCOMPILING_EMULATOR=qemu-aarch64;-L;/usr/aarch64-linux-gnu" \
  -DDEBIASLP_TEST_SECONDS=3600

# The kernels' own vector type is NEON's, and their object has its fused multiply-add.
aarch64-linux-gnu-g++ -std=c++17 -fsyntax-only -Icpp/include -Icpp/src -isystem /usr/include/eigen3 \
  -DDEBIASLP_ISA=baseline -xc++ - <<'END'
#include "kernels/pack.hpp"
static_assert(std::is_same_v<decltype(debiaslp::detail::baseline::Pack::v), float64x2_t>);
END
aarch64-linux-gnu-objdump -d "$(find build/aarch64 -name table.cpp.o)" | grep -c 'fmla.*\.2d'

ctest --test-dir build/aarch64 --output-on-failure
