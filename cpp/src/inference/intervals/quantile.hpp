#pragma once

#include "support/buffer.hpp"

namespace debiaslp::detail {

/// The p quantile of B replicates is the (B + 1) p-th smallest, which leaves a further replicate
/// below it with probability p.
inline double tail_rank(int replicates, double p) {
  return std::round((replicates + 1.0) * p * 1e9) / 1e9;
}

/// How many of the smallest values the p quantile needs.
inline int tail_depth(int replicates, double p) {
  return std::clamp(static_cast<int>(std::ceil(tail_rank(replicates, p))), 1, replicates);
}

/// The p quantile, from the smallest values in order. Infeasible replicates count as −inf.
inline double tail_quantile(const Vector& smallest, int feasible, int infeasible, double p) {
  const double total = feasible + infeasible;
  const double rank =
      std::min(std::max(tail_rank(feasible + infeasible, p), 1.0), total) - infeasible;
  if (rank < 1.0) return -kInfinity;
  const int below = static_cast<int>(rank);
  const double value = smallest[below - 1];
  return rank == below ? value : value + (rank - below) * (smallest[below] - value);
}

/// The z that a standard normal exceeds with probability p ≤ ½.
inline double normal_critical_value(double p) {
  double z = std::sqrt(-2.0 * std::log(2.0 * p));
  for (int step = 0; step < 8; ++step) {
    const double tail = 0.5 * std::erfc(z / std::sqrt(2.0));
    z += std::log(tail / p) * tail / (0.3989422804014327 * std::exp(-0.5 * z * z));
  }
  return z;
}

/// Student's interval for the mean of n observations, over the bootstrap's with critical value z.
/// From the first terms of the series in 1 / (n − 1).
inline double small_sample_factor(double n, double z) {
  const double inverse = 1.0 / (n - 1.0);
  const double square = z * z;
  const double second = (5.0 * square * square + 16.0 * square + 3.0) / 96.0;
  return std::sqrt(1.0 + inverse) * (1.0 + inverse * ((square + 1.0) / 4.0 + inverse * second));
}

}  // namespace debiaslp::detail
