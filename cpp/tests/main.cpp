#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#include <debiaslp/build_info.hpp>
#include <debiaslp/error.hpp>
#include <iostream>

int main(int argc, char** argv) {
  try {
    debiaslp::build_info();
  } catch (const debiaslp::InputError& error) {
    // CTest knows this message, and skips the kernels that the machine lacks.
    std::cerr << error.what() << '\n';
    return 1;
  }
  return Catch::Session().run(argc, argv);
}
