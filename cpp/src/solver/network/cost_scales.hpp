#pragma once

#include "support/buffer.hpp"

namespace debiaslp::detail {

/// The sizes of a graph's costs.
struct CostScales {
  /// Of the reduced costs; see StandardForm.
  double typical = 1.0;
  double fine = 1.0;
  /// The least |cost| that is not zero, and the largest −cost.
  double least = 1.0;
  double largest_profit = 0.0;

  /// A potential sums the costs along a path, so some optimal dual stays within this if no arc
  /// in use costs more than `dearest`. The thousand spares small graphs a needless search for it.
  double potential_limit(double dearest, int nodes) const {
    return std::max(1e3, 2.0 * nodes) * (dearest > 0.0 ? dearest : typical);
  }
};

}  // namespace debiaslp::detail
