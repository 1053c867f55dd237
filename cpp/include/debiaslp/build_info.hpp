#pragma once

#include <string>
#include <vector>

namespace debiaslp {

struct BuildInfo {
  std::string version;
  std::string eigen_version;
  /// The kernels in use: the best available, unless the variable DEBIASLP_ISA names another.
  std::string instruction_set;
  /// Those of "baseline", "avx2" and "avx512" that this build and this CPU can run.
  std::vector<std::string> available_instruction_sets;
};

BuildInfo build_info();

}  // namespace debiaslp
