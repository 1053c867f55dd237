#pragma once

#include "sampling/resampler.hpp"

namespace debiaslp::detail {

/// For each arc of a network whose reduced cost is within noise of zero, the smaller standard
/// error of its two nodes; for the others, 0. Such an arc could be in use although no replicate
/// uses it. `dual` is the plug-in's.
Vector arcs_in_contention(const Presolve& presolve, const Resampler& data, const Vector& dual,
                          Context& context);

}  // namespace debiaslp::detail
