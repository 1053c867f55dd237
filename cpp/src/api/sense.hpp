#pragma once

#include <debiaslp/fit.hpp>
#include <debiaslp/problem.hpp>
#include <debiaslp/solve.hpp>

// Below this layer every program is a minimum. These mirror the results of a maximum, once.
namespace debiaslp::detail {

void to_users_sense(const Problem& problem, Solution& solution);
void to_users_sense(const Problem& problem, Debiased& debiased);
void to_users_sense(const Problem& problem, Fit& fit);

}  // namespace debiaslp::detail
