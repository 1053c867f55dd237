#pragma once

#include "inference/tuning/plug_in_probe.hpp"

namespace debiaslp::detail {

/// Smoothing a degenerate optimum moves the entries from the plug-in's by less than their noise,
/// and lowers the cost by no more than the plug-in's bias. A longer way is a bias of its own, from
/// entries that are small but not zero. This halves the r of `solution`, which `work` found, until
/// there is none. False if the halvings ran out.
bool halve_until_unbiased(Workspace& work, PlugInProbe& probe, double signal_to_noise,
                          DebiasedSolution& solution, Context& context);

}  // namespace debiaslp::detail
