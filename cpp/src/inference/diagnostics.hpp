#pragma once

#include "inference/estimate.hpp"

namespace debiaslp::detail {

/// Completes the diagnostics of a fit that has its intervals.
void diagnose(const Estimate& estimate, Fit& fit);

}  // namespace debiaslp::detail
