#pragma once

#include "inference/bootstrap/tally.hpp"

namespace debiaslp::detail {

/// Adds the replicates in [first, last) that the tally lacks. Each depends only on the estimate
/// and its own index, not on the thread that runs it or on what that thread ran before.
void run_replicates(const Estimate& estimate, int first, int last, Tally& tally, Context& context);

}  // namespace debiaslp::detail
