#pragma once

#include "inference/intervals/range.hpp"

// The interval for an optimal cost, from its convexity in b. docs/methods.md derives it.
namespace debiaslp::detail {

/// κ = 1 / (√2 − 1): by convexity, the plug-in's bias is at most κ times the bootstrap's.
inline constexpr double kConvexityFactor = 2.414213562373095;

/// What the bracket needs to know about one minimum.
struct CostTerms {
  double plug_in = 0.0;
  /// β: the replicates' mean cost, less the plug-in's and its linear change.
  double bias = 0.0;
  double standard_error = 0.0;
  /// Multiplies a positive β.
  double bias_factor = kConvexityFactor;
  /// z. Infinite if too many replicates count as extreme.
  double critical_value = 0.0;
  /// Student's widening for few observations.
  double small_sample = 1.0;
  /// The skewness of the linear change.
  double skew = 0.0;
  /// The lower end from half-samples, where they are used.
  double split_low = kInfinity;
  /// The ends that the smoothed draws ask for, where they are used.
  Range smoothed = Range::nothing();
  Range possible = Range::everything();
};

Range bracket(const CostTerms& cost);

/// For first − second, from independent data. It is not clipped.
Range bracket_of_difference(const CostTerms& first, const CostTerms& second);

}  // namespace debiaslp::detail
