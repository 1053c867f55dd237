build_sanitized thread thread
export TSAN_OPTIONS=halt_on_error=1
build/thread/cpp/tests/debiaslp_tests '[threads]'
build/thread/cpp/tests/debiaslp_out_of_memory
