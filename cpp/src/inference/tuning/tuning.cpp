#include "inference/tuning/tuning.hpp"

namespace debiaslp::detail {
namespace {

constexpr double kStrength = 1.5;
// A typical reduced cost, over the cost scale. Above 1, the penalty pushes unused entries below
// zero, which adds mass to the used ones and keeps them clear of the penalty.
constexpr double kTypicalSlope = 10.0;
constexpr double kPilotLevel = 0.5;
// Beyond this ratio of b to its error, the error is only rounding.
constexpr double kRoundingRatio = 1e12;

/// How far a penalty moves an entry at zero, for r = 1 and the given reduced cost. A barrier
/// pushes every entry the same way, so it counts for more.
double displacement(const Penalty& penalty, double slope) {
  double u = 0.0;
  double du = 0.0;
  penalty.invert_slope(&slope, 1, &u, &du);
  return penalty.is_barrier() ? 4.0 * std::abs(u) : du;
}

}  // namespace

Tuning::Tuning(const Presolve& presolve, const Resampler& data, const InferOptions& options,
               Workspace& work, Context& context) {
  const Penalty& penalty = *options.penalty;
  smoothing = {&penalty, options.r.value_or(0.0), options.cost_scale.value_or(1.0)};
  const Vector row_scale = presolve.row_scale();
  double signal = 0.0;
  int noisy_rows = 0;
  for (int i = 0; i < length(data.b()); ++i) {
    if (data.sigma()[i] == 0.0 || presolve.is_idle(i)) continue;
    const double unit = row_scale.empty() ? 1.0 : row_scale[i];
    noise += data.sigma()[i] / unit;
    signal += std::abs(data.b()[i]) / unit;
    ++noisy_rows;
  }
  if (noise == 0.0) return;

  const Scales scales = work.scales(!options.r || penalty.is_barrier(), context);
  const int size = scales.variables;
  const double ratio = std::max(1.0, signal / noise);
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
    const double positive = std::max(noise * ratio / noisy_rows, 10.0 * level);
    const double reduced_cost = work.pilot(mu, std::sqrt(level * positive), context);
    if (!options.cost_scale) smoothing.cost_scale = reduced_cost / kTypicalSlope;
  }
  if (!penalty.is_barrier()) work.load(data.b(), context);  // The pilot may drop arcs.
}

}  // namespace debiaslp::detail
