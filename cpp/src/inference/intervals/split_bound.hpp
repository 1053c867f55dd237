#pragma once

#include "inference/observed_program.hpp"

namespace debiaslp::detail {

/// A lower confidence bound on the cost, from weak duality: a dual that is fitted to half of the
/// data has no upward bias on the other half. `tail` is its chance of failing.
double split_bound(const ObservedProgram& observed, DrawSolver& solver, double tail,
                   Context& context);

}  // namespace debiaslp::detail
