build_cpp_tests address -DDEBIASLP_SANITIZE=address,undefined
UBSAN_OPTIONS=print_stacktrace=1 ctest --test-dir build/address --output-on-failure -E symbols
