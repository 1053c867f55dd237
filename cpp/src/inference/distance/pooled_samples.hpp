#pragma once

#include "problem/ground/ground.hpp"

namespace debiaslp::detail {

/// Two samples, with the atom of each observation.
struct PooledSamples {
  Atoms atoms;
  std::vector<int> x;
  std::vector<int> y;
};

/// Equal points become one atom.
PooledSamples pool_points(View<double> x, View<double> y, int dimension);

}  // namespace debiaslp::detail
