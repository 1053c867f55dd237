#include "inference/tuning/tuning.hpp"

namespace debiaslp::detail {
namespace {

// r over the mean noise an entry, before the rate. It errs high, since the guard can only halve.
constexpr double kStrength = 1.5;
// A typical reduced cost, over the cost scale. Above 1, the penalty pushes unused entries below
// zero, which adds mass to the used ones and keeps them clear of the penalty.
constexpr double kTypicalSlope = 10.0;
// The pilot's zero entries, as a share of that mean noise: there they stand apart from the
// positive ones, which are taken to be at least kPilotGap times as large.
constexpr double kPilotLevel = 0.5;
constexpr double kPilotGap = 10.0;
// A barrier pushes every entry the same way, so its displacement counts this many times.
constexpr double kBarrierWeight = 4.0;
// Beyond this ratio of b to its error, the error is only rounding.
constexpr double kRoundingRatio = 1e12;

/// How far a penalty moves an entry at zero, for r = 1 and the given reduced cost.
double displacement(const Penalty& penalty, double slope) {
  double u = 0.0;
  double du = 0.0;
  penalty.invert_slope(&slope, 1, &u, &du);
  return penalty.is_barrier() ? kBarrierWeight * std::abs(u) : du;
}

}  // namespace

Tuning::Tuning(ObservedProgram& observed, const InferOptions& options, Context& context) {
  Workspace& work = *observed.work;
  const double noise = observed.noise;
  const Penalty& penalty = *options.penalty;
  smoothing = {&penalty, options.r.value_or(0.0), options.cost_scale.value_or(1.0)};
  if (noise == 0.0) return;
  const Vector row_scale = observed.anchor.presolve->row_scale();
  double signal = 0.0;
  int noisy_rows = 0;
  for (int i = 0; i < length(observed.b); ++i) {
    if (observed.data.sigma()[i] == 0.0 || observed.anchor.presolve->is_idle(i)) continue;
    signal += std::abs(observed.b[i]) / (row_scale.empty() ? 1.0 : row_scale[i]);
    ++noisy_rows;
  }

  const Scales scales = work.scales(!options.r || penalty.is_barrier(), context);
  const int size = scales.variables;
  const double ratio = std::max(1.0, signal / noise);
  signal_to_noise = ratio;
  const double rule = kStrength * noise / std::max(size, 1) * std::cbrt(ratio);  // ∝ n^(−1/3)
  if (options.r) {
    const double unit = scales.penalty_unit;
    relative_strength = smoothing.r * unit *
                        displacement(penalty, scales.reduced_cost * unit / smoothing.cost_scale) /
                        rule;
    return;
  }
  if (!scales.has_single_point && ratio < kRoundingRatio) {
    const double slope =
        options.cost_scale ? scales.reduced_cost / smoothing.cost_scale : kTypicalSlope;
    smoothing.r = rule / displacement(penalty, slope);
    const double mu = noise / size * kPilotLevel * std::cbrt(ratio) * scales.reduced_cost;
    const double level = mu / scales.reduced_cost;
    const double positive = std::max(noise * ratio / noisy_rows, kPilotGap * level);
    const double reduced_cost = work.pilot(mu, std::sqrt(level * positive), context);
    if (!options.cost_scale) smoothing.cost_scale = reduced_cost / kTypicalSlope;
  }
}

}  // namespace debiaslp::detail
