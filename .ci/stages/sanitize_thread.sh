# Threads do not depend on the instruction set, so only the baseline kernels are built.
build_cpp_tests thread -DDEBIASLP_SANITIZE=thread -DDEBIASLP_X86_64=OFF
export TSAN_OPTIONS=halt_on_error=1
build/thread/cpp/tests/debiaslp_tests '[threads]'
build/thread/cpp/tests/debiaslp_out_of_memory
