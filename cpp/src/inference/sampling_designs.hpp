#pragma once

#include "inference/estimate.hpp"

// What clusters and the user's own replicates change in an analysis.
namespace debiaslp::detail {

/// Where the user supplied draws, the replicates are those: none is dropped, and none is added.
InferOptions with_supplied_draws(InferOptions options, const Dataset& data);

/// Says so, in place of any advice on n_resamples.
void note_supplied_draws(const Estimate& estimate, Fit& fit);

/// Applies Student's factor to the basic and the normal intervals. Robust ones already have it.
void widen_for_few_clusters(const Estimate& estimate, Fit& fit);

}  // namespace debiaslp::detail
