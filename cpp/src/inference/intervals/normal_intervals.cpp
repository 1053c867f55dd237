#include "inference/intervals/intervals.hpp"
#include "inference/intervals/quantile.hpp"

namespace debiaslp::detail {
namespace {

constexpr int kBandDraws = 3999;

/// The derivative of x̂ = 2 x(r/2) − x(r) with respect to b.
class Derivative {
 public:
  Derivative(Estimate& estimate, Workspace& work, Context& context) : backend_(*work.backend) {
    const double r = estimate.tuning->smoothing.r;
    if (r == 0.0) {
      // The plug-in moves on its support, and off it only where it must.
      Vector weight;
      for (const char positive : estimate.optimum->support) weight.push_back(positive ? 1e12 : 1.0);
      at_half_.emplace(work.form, weight, 1.0, context);
      return;
    }
    const double unit = median({work.form.unit.begin(), work.form.unit.end()}, 1.0);
    const Smoothing& smoothing = estimate.tuning->smoothing;
    const double slope = work.form.typical_cost * unit / smoothing.cost_scale;
    double u = 0.0;
    double du = 0.0;
    smoothing.penalty->invert_slope(&slope, 1, &u, &du);
    const double weak = r * unit * du / work.form.typical_cost;
    // A weight this large already acts as infinite, and a larger one would need refinement.
    if (estimate.model().is_network()) {
      for (Vector& weights : estimate.weights) {
        const double cap = 1e7 * work.form.a->rows() * weak;
        for (double& weight : weights) weight = std::min(weight, cap);
      }
    }
    at_half_.emplace(work.form, estimate.weights[1], weak, context);
    second_ = estimate.presolve->backend();
    second_->load(estimate.data.b(), context);
    at_r_.emplace(second_->standard_form(estimate.options.penalty->is_barrier(), context),
                  estimate.weights[0], weak, context);
    // Ample for a standard error, and it spares most refinements.
    at_r_->set_tolerance(1e-7);
    at_half_->set_tolerance(1e-7);
  }

  const Vector& apply(const Vector& db) {
    backend_.lower_change(db, standard_db_);
    const Buffer& at_half = at_half_->apply(standard_db_);
    standard_dx_.assign(at_half.begin(), at_half.end());
    if (at_r_) extrapolate(at_r_->apply(standard_db_), standard_dx_);
    backend_.lift_change(standard_dx_, db, dx_);
    return dx_;
  }

 private:
  Backend& backend_;
  std::unique_ptr<Backend> second_;  // holds the other factorization
  std::optional<Sensitivity> at_r_;
  std::optional<Sensitivity> at_half_;
  Vector standard_db_;
  Vector standard_dx_;
  Vector dx_;
};

void set_intervals(View<double> variance, double z, Estimates& target) {
  for (int i = 0; i < length(variance); ++i) {
    const double error = std::sqrt(variance[i]);
    target.standard_error.push_back(error);
    target.low.push_back(target.estimate[i] - z * error);
    target.high.push_back(target.estimate[i] + z * error);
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
  Derivative derivative(estimate, *estimate.work, context);
  Vector entry_variance(estimate.options.entrywise ? fit.x.estimate.size() : 0, 0.0);
  Vector variance(estimate.summary_count(), 0.0);
  std::vector<Vector> curve_root(variance.size() - 1);
  Vector summaries;
  estimate.data.visit_root([&](const Vector& db) {
    context.check();
    const Vector& dx = derivative.apply(db);
    for (int j = 0; j < length(entry_variance); ++j) entry_variance[j] += dx[j] * dx[j];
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
