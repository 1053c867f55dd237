#pragma once

#include "problem/network/reduced_network.hpp"

namespace debiaslp::detail {

/// For each arc, a weight that is large if the optimal flow is likely to use it. Empty if the
/// simplex method is faster without, or if the barrier method fails, as it does for infeasible
/// supplies.
///
/// From nothing, the simplex method's time on a street network grows with the square of its size.
/// The barrier method's grows little faster than the size.
Vector interior_guess(const ReducedNetwork& reduced, const Supplies& supplies, Context& context);

}  // namespace debiaslp::detail
