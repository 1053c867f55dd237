#include "inference/intervals/intervals.hpp"
#include "inference/intervals/quantile.hpp"
#include "inference/intervals/robust.hpp"
#include "kernels/kernels.hpp"

namespace debiaslp::detail {
namespace {

// They give the band's radius to about 1%.
constexpr int kBandDraws = 3999;

void set_intervals(View<double> variance, double z, Estimates& target) {
  for (Vector* column : {&target.standard_error, &target.low, &target.high})
    column->reserve(variance.size());
  for (int i = 0; i < length(variance); ++i) {
    const double error = std::sqrt(variance[i]);
    append(Range::around(target.estimate[i], z * error), error, target);
  }
}

/// The 1 − α quantile of max |rootᵢ · N(0, I)|, from a fixed stream of draws.
double largest_deviation(const std::vector<Vector>& root, double alpha, Context& context) {
  Random random(0, 0);
  Vector noise(root.front().size());
  Vector negated(kBandDraws, 0.0);
  for (double& largest : negated) {
    context.check();
    for (double& value : noise) value = random.normal();
    for (const Vector& row : root) {
      largest = std::min(largest, -std::abs(kernels().dot(row.data(), noise.data(), length(row))));
    }
  }
  std::sort(negated.begin(), negated.end());
  return -tail_quantile(negated, kBandDraws, 0, alpha);
}

}  // namespace

void add_normal_intervals(Estimate& estimate, Fit& fit, Context& context) {
  Derivative derivative = estimate.observed.work->derivative(estimate.solution, context);
  Vector entry_variance(estimate.options.entrywise ? fit.x.estimate.size() : 0, 0.0);
  Vector variance(estimate.summary_count(), 0.0);
  std::vector<Vector> curve_root(variance.size() - 1);
  Vector summaries;
  estimate.data.visit_root([&](const Vector& db) {
    context.check();
    const Vector& dx = derivative.apply(db);
    kernels().add_products(dx.data(), dx.data(), length(entry_variance), entry_variance.data());
    estimate.summarize(dx, summaries);
    for (int i = 0; i < length(variance); ++i) variance[i] += summaries[i] * summaries[i];
    for (int i = 0; i < length(curve_root); ++i) curve_root[i].push_back(summaries[i + 1]);
  });

  const double alpha = 1.0 - estimate.options.confidence_level;
  const double z = normal_critical_value(alpha / 2);
  set_intervals(entry_variance, z, fit.x);
  set_intervals({variance.data(), 1}, z, fit.value);
  if (curve_root.empty()) return;
  FunctionalEstimates& curve = fit.functionals;
  set_intervals({variance.data() + 1, curve_root.size()}, z, curve);
  const double radius =
      std::max(largest_deviation(curve_root, alpha, context), z * max_abs(curve.standard_error));
  for (const double value : curve.estimate) {
    curve.band_low.push_back(value - radius);
    curve.band_high.push_back(value + radius);
  }
}

}  // namespace debiaslp::detail
