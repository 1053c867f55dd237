#pragma once

#include "inference/bootstrap/tally.hpp"
#include "inference/intervals/bracket.hpp"
#include "inference/intervals/possible_values.hpp"

// Each add_ function fills in standard errors and intervals beside the estimates of its target.
namespace debiaslp::detail {

/// For the robust method.
CostTerms cost_terms(const Estimate& estimate, const Tally& tally, const PossibleValues& possible);

// `possible` is given for the robust method, and null for the basic one.

void add_entry_intervals(const Estimate& estimate, const Tally& tally,
                         const PossibleValues* possible, Estimates& x, Context& context);
void add_cost_interval(const Estimate& estimate, const Tally& tally, const PossibleValues* possible,
                       Estimates& value);
/// Also the band and the bootstrap distribution.
void add_functional_intervals(const Estimate& estimate, const Tally& tally,
                              const PossibleValues* possible, FunctionalEstimates& curve);

/// The delta method. Uses up the estimate's workspace.
void add_normal_intervals(Estimate& estimate, Fit& fit, Context& context);

}  // namespace debiaslp::detail
