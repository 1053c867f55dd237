#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#include <debiaslp/build_info.hpp>
#include <exception>
#include <iostream>

int main(int argc, char** argv) {
  try {
    // Throws if DEBIASLP_ISA names kernels that the machine lacks. CTest knows that message, and
    // skips.
    debiaslp::build_info();
    return Catch::Session().run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
