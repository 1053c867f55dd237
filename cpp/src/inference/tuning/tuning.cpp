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

/// The geometric mean of the reduced costs of the entries at zero. They come from a point on the
/// central path, which is continuous in b, unlike the plug-in's dual at a degenerate vertex.
/// `threshold` lies between the sizes of the zero and of the positive entries.
double pilot_cost(BarrierSolver& pilot, double threshold, double typical) {
  const int size = length(pilot.s());
  Buffer logarithm(size);
  kernels().log(pilot.s().data(), size, logarithm.data());
  const double prohibitive = std::log(100.0 * typical);
  double sum = 0.0;
  double total_weight = 0.0;
  for (int j = 0; j < size; ++j) {
    const double square = std::pow(pilot.x()[j] / threshold, 2);
    const double weight = 1.0 / (1.0 + square * square);
    sum += weight * std::min(logarithm[j], prohibitive);
    total_weight += weight;
  }
  return std::exp(sum / total_weight);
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
    if (data.sigma()[i] == 0.0) continue;
    const double unit = row_scale.empty() ? 1.0 : row_scale[i];
    noise += data.sigma()[i] / unit;
    signal += std::abs(data.b()[i]) / unit;
    ++noisy_rows;
  }
  if (noise == 0.0) return;

  const StandardForm form =
      work.backend->standard_form(!options.r || penalty.is_barrier(), context);
  const int size = form.a->columns();
  const double ratio = std::max(1.0, signal / noise);
  const double rule = kStrength * noise / std::max(size, 1) * std::cbrt(ratio);  // ∝ n^(−1/3)
  if (options.r) {
    const double unit = median({form.unit.begin(), form.unit.end()}, 1.0);
    relative_strength = smoothing.r * unit *
                        displacement(penalty, form.typical_cost * unit / smoothing.cost_scale) /
                        rule;
    return;
  }
  if (!work.backend->has_single_point() && ratio < kRoundingRatio) {
    const double slope =
        options.cost_scale ? form.typical_cost / smoothing.cost_scale : kTypicalSlope;
    smoothing.r = rule / displacement(penalty, slope);
    pilot = work.solver.centre(form, {},
                               noise / size * kPilotLevel * std::cbrt(ratio) * form.typical_cost,
                               0.5, nullptr, context);
    if (!options.cost_scale) {
      const double level = pilot.mu / form.typical_cost;
      const double positive = std::max(noise * ratio / noisy_rows, 10.0 * level);
      smoothing.cost_scale =
          pilot_cost(work.solver, std::sqrt(level * positive), form.typical_cost) / kTypicalSlope;
    }
  }
  if (!penalty.is_barrier()) work.backend->load(data.b(), context);  // The pilot may drop arcs.
}

}  // namespace debiaslp::detail
