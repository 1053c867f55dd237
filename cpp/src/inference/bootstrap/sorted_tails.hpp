#pragma once

#include "kernels/kernels.hpp"
#include "support/buffer.hpp"

namespace debiaslp::detail {

/// Short tails of many series, in order, so that one vector pass inserts a value into each.
class SortedTails {
 public:
  /// A value passes through its whole tail, where a heap would mostly turn it away at once.
  static constexpr int kMostDepth = 32;

  SortedTails(int series, int depth);

  /// One value for each series.
  void add(const double* values);
  /// One value for one tail. Those of the upper tail are negated.
  void offer(int series, bool upper, double value);
  /// Appends the first `count` values of a tail.
  void append(int series, bool upper, int count, Vector& out) const;

 private:
  std::size_t offset(int series, bool upper) const {
    const std::size_t side = 2 * static_cast<std::size_t>(series / kStrip) + (upper ? 1 : 0);
    return side * depth_ * kStrip + series % kStrip;
  }

  int series_;
  int depth_;
  Buffer values_;  // filled up with +inf
};

}  // namespace debiaslp::detail
