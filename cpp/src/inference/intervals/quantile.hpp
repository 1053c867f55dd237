#pragma once

#include "inference/intervals/critical_values.hpp"
#include "support/buffer.hpp"

namespace debiaslp::detail {

/// A rank is rounded to one part in this, so that 1,000 × 0.025 is 25 whatever the last bit of p.
inline constexpr double kRankGrid = 1e9;

/// The p quantile of B replicates is the (B + 1) p-th smallest, which leaves a further replicate
/// below it with probability p.
inline double tail_rank(int replicates, double p) {
  return std::round((replicates + 1.0) * p * kRankGrid) / kRankGrid;
}

/// The fewest replicates among which the p quantile lies.
inline double least_replicates(double p) { return std::ceil((1.0 - 0.5 / kRankGrid) / p) - 1.0; }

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

}  // namespace debiaslp::detail
