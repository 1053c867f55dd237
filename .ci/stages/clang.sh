# The C++ tests, built with Clang, on every set of kernels. A warning fails the build.
build_cpp_tests clang -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_COMPILE_WARNING_AS_ERROR=ON
ctest --test-dir build/clang --output-on-failure
