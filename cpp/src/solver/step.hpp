#pragma once

#include "solver/iterate.hpp"

namespace debiaslp::detail {

// Each factors the Newton system and moves the iterate, aiming at no z s below `least`. Each
// returns the shorter of its primal and dual lengths.

/// Mehrotra's predictor-corrector step, on the way to z s = floor.
double take_step(Iterate& iterate, double floor, double least, Context& context);

/// A plain path-following step, which lowers μ only if the last one was long.
double take_cautious_step(Iterate& iterate, double last_step, double least, Context& context);

}  // namespace debiaslp::detail
