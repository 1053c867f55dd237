#include "inference/intervals/intervals.hpp"
#include "inference/intervals/quantile.hpp"
#include "inference/intervals/robust.hpp"

namespace debiaslp::detail {
namespace {

using Status = Tally::Status;

class Intervals {
 public:
  Intervals(const Estimate& estimate, const Tally& tally)
      : estimate_(estimate),
        tally_(tally),
        robust_(estimate.options.method == Method::kRobust),
        alpha_(1.0 - estimate.options.confidence_level),
        z_(normal_critical_value(alpha_ / 2)),
        widening_(small_sample_factor(estimate.data.observations(), alpha_ / 2)),
        feasible_(tally.count(Status::kFeasible)),
        infeasible_(tally.count(Status::kInfeasible)) {}

  void add_entries(const Tally::Stripe& stripe, Estimates& x) const {
    const Model& model = estimate_.model();
    Vector tail;
    for (int i = 0; i < stripe.size; ++i) {
      const auto quantiles = [&](const Tails& tails) {
        tails.extremes(i, false, feasible_, tail);
        const double low = quantile(tail, alpha_ / 2);
        tails.extremes(i, true, feasible_, tail);
        return Range{low, -quantile(tail, alpha_ / 2)};
      };
      const int j = stripe.first + i;
      const Range deviation = quantiles(stripe.debiased);
      Range range = basic(x.estimate[j], deviation);
      if (robust_) {
        const Range bounds{model.lower(j), model.upper(j)};
        const double contention = estimate_.contention.empty() ? 0.0 : estimate_.contention[j];
        range.high = std::max(range.high, x.estimate[j] + deviation.high);
        range = range.joined(
            plug_in_range(x.plug_in[j], quantiles(stripe.plug_in).scaled(widening_), bounds));
        range = within_bounds(range, bounds, widening_ * z_ * contention);
      }
      x.low[j] = range.low;
      x.high[j] = range.high;
      x.standard_error[j] = tally_.scale(j) * stripe.moments.standard_deviation(i, feasible_);
    }
  }

  /// `first` is the position of the target's first quantity among a replicate's summaries.
  void add_summaries(int first, Estimates& target) const {
    for (int i = 0; i < length(target.estimate); ++i) {
      Vector series = deviations(first + i, target.estimate[i]);
      target.standard_error.push_back(standard_deviation(series));
      Range range = basic(target.estimate[i], quantiles(series));
      if (robust_) {
        series = deviations(estimate_.summary_count() + first + i, target.plug_in[i]);
        range =
            range.joined(Range::around(target.plug_in[i], widening_ * quantiles(series).radius()));
      }
      target.low.push_back(range.low);
      target.high.push_back(range.high);
    }
  }

  void add_band(FunctionalEstimates& curve) const {
    double radius = largest_deviation(1, curve.estimate);
    if (robust_) {
      // The replicates show only part of the plug-in's bias, so that part is counted again.
      const int first = estimate_.summary_count() + 1;
      radius = std::max(radius, widening_ * largest_deviation(first, curve.plug_in)) +
               largest_bias(first, curve.plug_in);
    }
    for (int i = 0; i < length(curve.estimate); ++i) {
      Range range = Range::around(curve.estimate[i], radius);
      if (robust_) range = range.joined(Range::around(curve.plug_in[i], radius));
      curve.band_low.push_back(range.low);
      curve.band_high.push_back(range.high);
      for (int replicate = 0; replicate < length(tally_.status()); ++replicate) {
        const Status status = tally_.status()[replicate];
        if (status == Status::kMissing) continue;
        curve.bootstrap_distribution.push_back(
            status == Status::kFeasible ? tally_.summaries(replicate)[1 + i] : kInfinity);
      }
    }
  }

 private:
  static Range basic(double estimate, Range deviation) {
    return {estimate - deviation.high, estimate - deviation.low};
  }

  static double standard_deviation(const Vector& series) {
    if (series.size() < 2) return kInfinity;
    double mean = 0.0;
    double squares = 0.0;
    for (const double value : series) mean += value / length(series);
    for (const double value : series) squares += (value - mean) * (value - mean);
    return std::sqrt(squares / (length(series) - 1));
  }

  double quantile(const Vector& smallest, double p) const {
    return tail_quantile(smallest, feasible_, infeasible_, p);
  }

  Range quantiles(Vector series) const {
    std::sort(series.begin(), series.end());
    const double low = quantile(series, alpha_ / 2);
    std::reverse(series.begin(), series.end());
    for (double& value : series) value = -value;
    return {low, -quantile(series, alpha_ / 2)};
  }

  Vector deviations(int position, double origin) const {
    Vector series;
    for (int replicate = 0; replicate < length(tally_.status()); ++replicate) {
      if (tally_.status()[replicate] != Status::kFeasible) continue;
      series.push_back(tally_.summaries(replicate)[position] - origin);
    }
    return series;
  }

  /// The 1 − α quantile of a replicate's largest absolute deviation along a curve.
  double largest_deviation(int first, const Vector& curve) const {
    Vector negated(feasible_, 0.0);
    for (int i = 0; i < length(curve); ++i) {
      const Vector series = deviations(first + i, curve[i]);
      for (int k = 0; k < feasible_; ++k) negated[k] = std::min(negated[k], -std::abs(series[k]));
    }
    std::sort(negated.begin(), negated.end());
    return -quantile(negated, alpha_);
  }

  double largest_bias(int first, const Vector& curve) const {
    double largest = 0.0;
    for (int i = 0; i < length(curve); ++i) {
      double mean = 0.0;
      for (const double value : deviations(first + i, curve[i])) mean += value / feasible_;
      largest = std::max(largest, std::abs(mean));
    }
    return largest;
  }

  const Estimate& estimate_;
  const Tally& tally_;
  bool robust_;
  double alpha_;
  double z_;
  double widening_;
  int feasible_;
  int infeasible_;
};

}  // namespace

void add_bootstrap_intervals(const Estimate& estimate, const Tally& tally, Fit& fit,
                             Context& context) {
  const Intervals intervals(estimate, tally);
  if (estimate.options.entrywise) {
    for (Vector* column : {&fit.x.standard_error, &fit.x.low, &fit.x.high}) {
      column->resize(fit.x.estimate.size());
    }
    context.parallel_for(length(tally.stripes()), [&](int stripe, int /*worker*/) {
      context.check();
      intervals.add_entries(tally.stripes()[stripe], fit.x);
    });
  }
  intervals.add_summaries(0, fit.value);
  intervals.add_summaries(1, fit.functionals);
  if (estimate.options.functionals) intervals.add_band(fit.functionals);
  fit.diagnostics.infeasible_replicates = tally.count(Status::kInfeasible);
  fit.diagnostics.iterations = tally.iterations();
  fit.n_resamples = tally.count(Status::kFeasible) + fit.diagnostics.infeasible_replicates;
}

}  // namespace debiaslp::detail
