#pragma once

#include <debiaslp/wasserstein.hpp>

#include "inference/distance/design.hpp"
#include "inference/intervals/bracket.hpp"

namespace debiaslp::detail {

/// The analysis of two samples as observed, which every resample starts from. Costs are Wₚᵖ, in
/// the ground's unit.
class DistanceEstimate {
 public:
  DistanceEstimate(Observations given, const DistanceOptions& given_options, Context& context);

  /// Wₚ in the user's unit.
  double distance_of(double cost) const { return ground->unit * std::pow(cost, 1.0 / options.p); }
  double tail_probability() const { return (1.0 - options.confidence_level) / 2; }

  const Observations observations;
  const DistanceOptions options;
  const std::unique_ptr<const Ground> ground;
  const std::unique_ptr<const Design> design;
  Draw observed;
  AtomValues dual;
  /// All but what the resamples add.
  CostTerms terms;
  /// True if the atoms are a fixed set, of which some are too rare for the bootstrap to reach.
  bool needs_smoothing = false;
  /// How many resamples, from the first on, have a bootstrap replicate besides their permutation.
  int replicates = 0;
  std::vector<Finding> findings;

 private:
  void solve(Context& context);
  double split_low(Context& context) const;
};

}  // namespace debiaslp::detail
