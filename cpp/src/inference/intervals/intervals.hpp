#pragma once

#include "inference/bootstrap/tally.hpp"

// Each fills in the standard errors, the intervals and the band of a fit that has its estimates.
namespace debiaslp::detail {

/// The basic and the robust method.
void add_bootstrap_intervals(const Estimate& estimate, const Tally& tally, Fit& fit,
                             Context& context);

/// The delta method. Uses up the estimate's workspace.
void add_normal_intervals(Estimate& estimate, Fit& fit, Context& context);

}  // namespace debiaslp::detail
