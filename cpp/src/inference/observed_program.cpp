#include "inference/observed_program.hpp"

namespace debiaslp::detail {
namespace {

// Were the truth feasible, the data's distance from feasible would be like that of draws about
// their projection. Those draws understate it, by a factor of 1.2 where all rows are tight.
constexpr int kEdgeDraws = 16;
constexpr double kEdgeUnderstatement = 1.25;
// In standard errors beyond that. With one tight row, feasible truths fail once in 10⁵ data sets.
constexpr double kEdgeAllowance = 3.5;

/// (to − from) / unit
Vector steps_between(const Vector& from, const Vector& to, const Metric& metric) {
  Vector steps(from.size(), 0.0);
  for (int i = 0; i < length(from); ++i) {
    if (metric.unit[i] > 0.0) steps[i] = (to[i] - from[i]) / metric.unit[i];
  }
  return steps;
}

double sum_of_squares(const Vector& values) {
  double sum = 0.0;
  for (const double value : values) sum += value * value;
  return sum;
}

}  // namespace

ObservedProgram::ObservedProgram(const Model& model, const Resampler& data,
                                 const InferOptions& options, bool projects, Context& context)
    : model(model), data(data), b(data.b()) {
  anchor.metric = projection_metric(data);
  const auto solve = [&] {
    work.reset();
    anchor.presolve = model.presolve(b, {data.sigma(), true, !options.r}, context);
    work.emplace(*anchor.presolve).load(b, context);
    work->plain(context);
  };
  try {
    solve();
  } catch (const InfeasibleError&) {
    if (!projects || !project_within_noise(context)) throw;
  } catch (const InputError& error) {
    // One that names rows is about their values, such as a negative mass.
    if (error.rows().empty() || !projects || !project_within_noise(context)) throw;
  }
  if (is_projected) solve();

  const Vector row_scale = anchor.presolve->row_scale();
  in_use_.reserve(b.size());
  for (int i = 0; i < length(b); ++i) {
    const double unit = row_scale.empty() ? 1.0 : row_scale[i];
    if (!anchor.presolve->is_idle(i)) noise += data.sigma()[i] / unit;
    in_use_.push_back(std::abs(b[i]) + anchor.metric.unit[i]);
    // No replicate fills an empty cell, and the presolve may rely on that.
    if (b[i] == 0.0 && data.sigma()[i] == 0.0) anchor.metric.unit[i] = 0.0;
  }
  value = work->plain(context).value;
  dual = complete_dual(b, work->plain(context).dual);
  anchor.starts = work->plain_starts(context);
}

bool ObservedProgram::project_within_noise(Context& context) {
  const Metric& metric = anchor.metric;
  Projection projection(model, metric, data.b());
  if (!projection.project(b, context)) return false;
  Vector direction = steps_between(b, data.b(), metric);
  const double distance = std::sqrt(sum_of_squares(direction));
  if (distance == 0.0) return false;

  // The noise in the direction of the step. An empty cell counts with its unit.
  double variance = 0.0;
  for (int i = 0; i < length(b); ++i) {
    if (metric.unit[i] == 0.0) continue;
    if (data.sigma()[i] == 0.0) variance += std::pow(direction[i] / distance, 2);
    direction[i] /= distance * metric.unit[i];
  }
  variance += std::pow(linear_error(data, direction).standard_error, 2);
  const double excess = distance - kEdgeAllowance * std::sqrt(variance);

  double mean_square = 0.0;
  Vector draw;
  for (int k = 0; k < kEdgeDraws && excess > 0.0; ++k) {
    data.draw(kEdgeSeed, k, draw);
    for (int i = 0; i < length(b); ++i) draw[i] += b[i] - data.b()[i];
    Vector nearest = draw;
    if (!projection.project(nearest, context)) return false;
    mean_square += sum_of_squares(steps_between(nearest, draw, metric)) / kEdgeDraws;
  }
  return is_projected = excess <= kEdgeUnderstatement * std::sqrt(mean_square);
}

Anchor ObservedProgram::anchor_for_smoothed_draws(Context& context) const {
  if (empty_cells(data).empty()) return anchor;
  Anchor wide{nullptr, nullptr, projection_metric(data)};
  Vector draw;
  draw_smoothed(data, Random(kAnchorSeed, 0), draw);
  Projection(model, wide.metric, b).solve_nearest(draw, context, [&] {
    wide.presolve = model.presolve(draw, {wide.metric.unit}, context);
    Workspace own(*wide.presolve);
    own.load(draw, context);
    own.plain(context);
    wide.starts = own.plain_starts(context);
  });
  return wide;
}

Vector ObservedProgram::complete_dual(const Vector& at, Vector dual_at) const {
  model.complete_dual(at, in_use_, dual_at);
  return dual_at;
}

double ObservedProgram::linear_change(const Vector& draw) const {
  double change = 0.0;
  for (int i = 0; i < length(draw); ++i) change += dual[i] * (draw[i] - data.b()[i]);
  return change;
}

}  // namespace debiaslp::detail
