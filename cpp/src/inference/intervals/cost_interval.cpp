#include "inference/intervals/intervals.hpp"
#include "inference/intervals/robust.hpp"
#include "inference/intervals/series.hpp"

namespace debiaslp::detail {
namespace {

// Between clouds of n points in d dimensions, the plug-in's bias falls only as n^(−1/d). The cost
// matrix does not tell d, so a sample of singletons is taken to have this many.
constexpr double kCloudDimensions = 16.0;

/// A replicate is like a sample of half the size. If the bias falls as n^(−1/d), it is therefore
/// 1 / (2^(1/d) − 1) times the bootstrap's. Well-sampled cells have d = 2, which gives κ.
double bias_factor(double singletons) {
  const double dimensions = 2.0 + (kCloudDimensions - 2.0) * singletons * singletons;
  return 1.0 / (std::exp2(1.0 / dimensions) - 1.0);
}

/// The z at which the extreme replicates and a Gaussian's tail together make up `tail`.
double critical_value(const Tally& tally, double tail) {
  const int extreme = tally.extreme();
  if (extreme == 0) return normal_critical_value(tail);
  const double rank = tail_rank(tally.completed(), tail) - extreme;
  return rank < 1.0 ? kInfinity : normal_critical_value(rank / (tally.solved() + 1.0));
}

}  // namespace

CostTerms cost_terms(const Estimate& estimate, const Tally& tally, const PossibleValues& possible) {
  const double tail = estimate.tail();
  const LinearError linear = linear_error(estimate.data, estimate.observed.dual);
  const double singletons = singleton_share(estimate.data);
  CostTerms terms;
  terms.plug_in = estimate.observed.value;
  const Vector changes = tally.deviations(Tally::Series::kPlugIn, 0);
  terms.bias = mean_of(changes) - mean_of(tally.linear_changes());
  terms.standard_error =
      std::max({standard_deviation(changes), linear.standard_error, estimate.tied_error});
  terms.bias_factor = bias_factor(singletons);
  terms.critical_value = critical_value(tally, tail);
  terms.small_sample = small_sample_factor(estimate.data.observations(), tail);
  terms.skew = linear.skew;
  terms.split_low = estimate.split_low;

  if (const Vector smoothed = tally.deviations(Tally::Series::kSmoothed, 0); !smoothed.empty()) {
    terms.smoothed = central_range(smoothed, 0, tail).shifted(terms.plug_in);
    if (standard_deviation(smoothed) < kMissedSpread * terms.standard_error) {
      terms.smoothed.low = kInfinity;
    }
  }
  terms.possible = possible.of_cost();
  // The points that a cloud missed may lie closer together than any that it lists.
  if (singletons > kCloudShare) terms.possible = terms.possible.joined({0.0, 0.0});
  return terms;
}

void add_cost_interval(const Estimate& estimate, const Tally& tally, const PossibleValues* possible,
                       Estimates& value) {
  if (possible) {
    const CostTerms terms = cost_terms(estimate, tally, *possible);
    append(bracket(terms), terms.standard_error, value);
    return;
  }
  const Vector changes = tally.deviations(Tally::Series::kDebiased, 0);
  const Range deviation = central_range(changes, tally.extreme(), estimate.tail());
  append(basic_range(value.estimate[0], deviation), standard_deviation(changes), value);
}

}  // namespace debiaslp::detail
