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
// Four of this many draws meet a kink that is 1.75 standard errors away, and one meets a kink at
// 2.3. With fewer, one stray draw would make a regular problem count as near a kink.
constexpr int kKinkDraws = 96;
constexpr int kKinksIfNear = 4;

bool is_near_kink(const PlugInProbe& probe) { return probe.kinks() >= kKinksIfNear; }

/// Draws until this many replicates have met a kink, or all are drawn.
bool finds_kinks(PlugInProbe& probe, int count, Context& context) {
  while (probe.kinks() < count && probe.drawn() < kKinkDraws) {
    probe.extend(std::min(probe.drawn() + kProbeDraws, kKinkDraws), context);
  }
  return probe.kinks() >= count;
}

/// How far x may move from the plug-in. Smoothing gains nothing far from every kink.
struct Allowance {
  double regular;
  double near_kink;

  double at(bool is_near) const { return is_near ? near_kink : regular; }
};
// In the entries' noise and the cost's standard errors. A constant bias of a multiplies the
// root-mean-square error by √(1 + a²): that is 1.1 at 0.45, and 1.2 at 0.65. The cost's bias
// also follows its error, so it gets less where it must stay within 1.1.
constexpr Allowance kEntryAllowance{0.45, 0.65};
constexpr Allowance kCostAllowance{0.4, 0.8};

// In the limit, halving r leaves x in place. Smaller moves than these count as none: of the cost
// in its standard errors, and of the entries in their noise.
constexpr double kStillCost = 0.15;
constexpr double kStillEntries = 0.2;
// An x this far from the plug-in, in the same units, is still only because r is much too large.
// Only a limit that grows with n keeps a degenerate optimum centred, so the entries' square is a
// multiple of ln(signal / noise). That limit is 1.3 at a ratio of 10, and 2.5 at 10⁴.
constexpr double kFarCost = 6.0;
constexpr double kFarEntriesSquared = 0.7;
// With few kinks, one halving can undo nearly all the smoothing. It overshot if it left under this
// share of the distance to the plug-in; with many kinks it leaves about half.
constexpr double kOvershoot = 0.4;

bool has_entries_near_plug_in(const PlugInProbe& probe, const Vector& x, double share,
                              bool near_kink) {
  return probe.relative_distance(x, probe.plug_in()) <= share * kEntryAllowance.at(near_kink);
}

/// How far the cost of x may lie from the plug-in's: that one's bias, and some standard errors.
double cost_allowance(const PlugInProbe& probe, double change, double errors) {
  const double bias = std::max(change < 0.0 ? probe.cost_bias() : -probe.cost_bias(), 0.0);
  return std::hypot(kConvexityFactor * bias, errors * probe.cost_error());
}

bool has_cost_near_plug_in(const PlugInProbe& probe, const Vector& x, double share,
                           bool near_kink) {
  const double change = probe.cost_change(x);
  return std::abs(change) <= share * cost_allowance(probe, change, kCostAllowance.at(near_kink));
}

bool is_near_plug_in(PlugInProbe& probe, const Vector& x, Context& context) {
  const auto is_within = [&](double share, bool near_kink) {
    return has_entries_near_plug_in(probe, x, share, near_kink) &&
           has_cost_near_plug_in(probe, x, share, near_kink);
  };
  for (const Stage& stage : kStages) {
    probe.extend(stage.draws, context);
    if (is_within(stage.share, is_near_kink(probe))) return true;
  }
  // More draws are spent only where they could change the answer.
  if (!is_within(1.0, true)) return false;
  return is_within(1.0, finds_kinks(probe, kKinksIfNear, context));
}

/// True if whatever is not near the plug-in stays where it is at half the r.
bool is_stable_under_halving(const PlugInProbe& probe, double signal_to_noise, const Vector& x,
                             const Vector& finer) {
  const double change = probe.cost_change(x);
  const bool still_cost =
      std::abs(probe.cost_change(finer) - change) <= kStillCost * probe.cost_error() &&
      std::abs(change) <= cost_allowance(probe, change, kFarCost);
  const double far_entries = std::sqrt(kFarEntriesSquared * std::log(signal_to_noise));
  const bool still_entries = probe.relative_distance(x, finer) <= kStillEntries &&
                             probe.relative_distance(x, probe.plug_in()) <= far_entries;
  return (still_entries || has_entries_near_plug_in(probe, x, 1.0, is_near_kink(probe))) &&
         (still_cost || has_cost_near_plug_in(probe, x, 1.0, is_near_kink(probe)));
}

/// `solution` is near the plug-in, and `coarser`, at twice its r, is not. Takes the r between them
/// if the halving overshot and that one is near too.
void step_back(Workspace& work, PlugInProbe& probe, DebiasedSolution& solution,
               DebiasedSolution& coarser, Context& context) {
  const auto distance = [&](const Vector& x) {
    return probe.relative_distance(x, probe.plug_in());
  };
  if (distance(solution.x) >= kOvershoot * distance(coarser.x)) return;
  Smoothing between = solution.smoothing;
  between.r *= std::sqrt(2.0);
  work.debiased(between, coarser, context);
  if (is_near_plug_in(probe, coarser.x, context)) std::swap(solution, coarser);
}

}  // namespace

// Each halving costs one more solve.
bool halve_until_unbiased(Workspace& work, PlugInProbe& probe, double signal_to_noise,
                          DebiasedSolution& solution, Context& context) {
  if (is_near_plug_in(probe, solution.x, context)) return true;
  DebiasedSolution other;
  for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
    work.debiased_at_half(solution, other, context);
    // Far from every kink, x is stable only because r has swallowed a small entry whole.
    if (is_stable_under_halving(probe, signal_to_noise, solution.x, other.x) &&
        finds_kinks(probe, 1, context)) {
      return true;
    }
    std::swap(solution, other);
    if (is_near_plug_in(probe, solution.x, context)) {
      step_back(work, probe, solution, other, context);
      return true;
    }
  }
  return false;
}

}  // namespace debiaslp::detail
