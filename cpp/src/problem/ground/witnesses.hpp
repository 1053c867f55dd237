#pragma once

#include "problem/ground/ground.hpp"

// Witnesses for points, from  Wₚ ≥ W₁ ≥ E f(X) − E f(Y)  for every 1-Lipschitz f.
namespace debiaslp::detail {

Witness lipschitz_witness(Vector f);

/// f is the projection on the difference of the means. It is exact for a shift, and is learnt
/// from far fewer points than the dual is.
Witness shift_witness(const Atoms& atoms, const Histograms& histograms, double unit);

Vector mean_point(const Atoms& atoms, const Histogram& sample);

}  // namespace debiaslp::detail
