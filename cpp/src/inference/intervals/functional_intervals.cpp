#include "inference/intervals/intervals.hpp"
#include "inference/intervals/robust.hpp"
#include "inference/intervals/series.hpp"
#include "inference/linear_map.hpp"

namespace debiaslp::detail {
namespace {

using Series = Tally::Series;

// The quantiles hold the bootstrap's bias once, and the plug-in's can be κ times that.
constexpr double kHiddenBias = kConvexityFactor - 1.0;

/// The quantile at the confidence level of a replicate's largest absolute deviation along the
/// curve. The curve follows the cost among a replicate's summaries.
double band_radius(const Estimate& estimate, const Tally& tally, Series series) {
  Vector negated;
  for (int position = 1; position < estimate.summary_count(); ++position) {
    const Vector changes = tally.deviations(series, position);
    negated.resize(changes.size(), 0.0);
    for (int k = 0; k < length(changes); ++k) {
      negated[k] = std::min(negated[k], -std::abs(changes[k]));
    }
  }
  std::sort(negated.begin(), negated.end());
  const int extreme = series == Series::kSmoothed ? 0 : tally.extreme();
  return -tail_quantile(negated, length(negated), extreme, 2.0 * estimate.tail());
}

double robust_band_radius(const Estimate& estimate, const Tally& tally, double widening) {
  double bias = 0.0;
  for (int position = 1; position < estimate.summary_count(); ++position) {
    bias = std::max(bias, std::abs(mean_of(tally.deviations(Series::kPlugIn, position))));
  }
  const double radius =
      kHiddenBias * bias + std::max(band_radius(estimate, tally, Series::kDebiased),
                                    widening * band_radius(estimate, tally, Series::kPlugIn));
  if (tally.smoothed() == 0) return radius;
  return std::max(radius, band_radius(estimate, tally, Series::kSmoothed));
}

}  // namespace

void add_functional_intervals(const Estimate& estimate, const Tally& tally,
                              const PossibleValues* possible, FunctionalEstimates& curve) {
  const double tail = estimate.tail();
  const double widening = small_sample_factor(estimate.data.observations(), tail);
  const double radius = possible ? robust_band_radius(estimate, tally, widening)
                                 : band_radius(estimate, tally, Series::kDebiased);
  std::vector<Range> bounds(curve.estimate.size(), Range::everything());
  // An infinite interval says that the truth may be infeasible, and so has no possible value.
  if (possible && std::isfinite(radius)) {
    bounds = estimate.options.functionals->map().possible_values(*possible);
  }
  for (int i = 0; i < length(curve.estimate); ++i) {
    const Vector changes = tally.deviations(Series::kDebiased, 1 + i);
    Range range = basic_range(curve.estimate[i], central_range(changes, tally.extreme(), tail));
    Range band = Range::around(curve.estimate[i], radius);
    if (possible) {
      const double plug_in = curve.plug_in[i];
      const Vector plain = tally.deviations(Series::kPlugIn, 1 + i);
      const Range spread =
          Range::around(plug_in, widening * central_range(plain, tally.extreme(), tail).radius());
      range = range.joined(spread).joined(spread.shifted(-kHiddenBias * mean_of(plain)));
      if (const Vector smoothed = tally.deviations(Series::kSmoothed, 1 + i); !smoothed.empty()) {
        range = range.joined(central_range(smoothed, 0, tail).shifted(plug_in));
      }
      if (std::isfinite(range.radius())) range = range.clipped_to(bounds[i]);
      band = band.joined(Range::around(plug_in, radius)).clipped_to(bounds[i]);
    }
    append(range, standard_deviation(changes), curve);
    curve.band_low.push_back(band.low);
    curve.band_high.push_back(band.high);
    tally.append_distribution(1 + i, curve.bootstrap_distribution);
  }
}

}  // namespace debiaslp::detail
