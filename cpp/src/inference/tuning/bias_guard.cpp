#include "inference/tuning/bias_guard.hpp"

#include "inference/intervals/bracket.hpp"

namespace debiaslp::detail {
namespace {

// A bound on the halvings keeps the rate of r.
constexpr int kMostHalvings = 12;

/// A clear case needs few draws: with fewer, x must stay within a share of what is allowed.
struct Stage {
  int draws;
  double share;
};
constexpr Stage kStages[] = {{kFirstProbeDraws, 0.6}, {kProbeDraws, 0.8}, {24, 1.0}};

/// How far x may move from the plug-in. Smoothing gains nothing where no replicate meets a kink,
/// so the allowance grows from `regular` to `degenerate` with the share that do.
struct Allowance {
  double regular;
  double growth;
  double degenerate;

  double at(const PlugInProbe& probe) const {
    return std::min(regular + growth * probe.kink_share(), degenerate);
  }
};
// In the entries' noise and the cost's standard errors. A bias of a multiplies the root-mean-square
// error by √(1 + a²) if it is constant, and by up to 1 + a if it follows the error.
constexpr Allowance kEntryAllowance{0.4, 2.0, 0.8};
constexpr Allowance kCostAllowance{0.1, 10.0, 0.5};

// In the limit, halving r leaves x in place. Smaller moves than these count as none: of the cost
// in its standard errors, and of the entries in their noise.
constexpr double kStillCost = 0.1;
constexpr double kStillEntries = 0.15;
// An x this far from the plug-in, in the same units, is still only because r is much too large.
// A degenerate 2×2 gets there when its data are four standard errors off.
constexpr double kFarCost = 6.0;
constexpr double kFarEntries = 3.0;

bool has_entries_near_plug_in(const PlugInProbe& probe, const Vector& x, double share) {
  return probe.relative_distance(x, probe.plug_in()) <= share * kEntryAllowance.at(probe);
}

/// How far the cost of x may lie from the plug-in's: that one's bias, and some standard errors.
double cost_allowance(const PlugInProbe& probe, double change, double errors) {
  const double bias = std::max(change < 0.0 ? probe.cost_bias() : -probe.cost_bias(), 0.0);
  return kConvexityFactor * bias + errors * probe.cost_error();
}

bool has_cost_near_plug_in(const PlugInProbe& probe, const Vector& x, double share) {
  const double change = probe.cost_change(x);
  return std::abs(change) <= share * cost_allowance(probe, change, kCostAllowance.at(probe));
}

bool is_near_plug_in(PlugInProbe& probe, const Vector& x, Context& context) {
  return std::any_of(std::begin(kStages), std::end(kStages), [&](const Stage& stage) {
    probe.extend(stage.draws, context);
    return has_entries_near_plug_in(probe, x, stage.share) &&
           has_cost_near_plug_in(probe, x, stage.share);
  });
}

/// True if whatever is not near the plug-in stays where it is at half the r.
bool is_stable_under_halving(const PlugInProbe& probe, const Vector& x, const Vector& finer) {
  const double change = probe.cost_change(x);
  const bool still_cost =
      std::abs(probe.cost_change(finer) - change) <= kStillCost * probe.cost_error() &&
      std::abs(change) <= cost_allowance(probe, change, kFarCost);
  const bool still_entries = probe.relative_distance(x, finer) <= kStillEntries &&
                             probe.relative_distance(x, probe.plug_in()) <= kFarEntries;
  return (still_entries || has_entries_near_plug_in(probe, x, 1.0)) &&
         (still_cost || has_cost_near_plug_in(probe, x, 1.0));
}

}  // namespace

// Each halving costs one more solve.
bool halve_until_unbiased(Workspace& work, PlugInProbe& probe, DebiasedSolution& solution,
                          Context& context) {
  DebiasedSolution finer;
  for (int halvings = 0; !is_near_plug_in(probe, solution.x, context); ++halvings) {
    if (halvings == kMostHalvings) return false;
    work.debiased_at_half(solution, finer, context);
    if (is_stable_under_halving(probe, solution.x, finer.x)) break;
    std::swap(solution, finer);
  }
  return true;
}

}  // namespace debiaslp::detail
