#pragma once

#include "kernels/kernels.hpp"
#include "support/buffer.hpp"

namespace debiaslp::detail {

/// Short tails of many series, in order, so that one vector pass inserts a value into each.
class SortedTails {
 public:
  /// A value that enters passes through its whole tail, where a heap takes a few steps.
  static constexpr int kMostDepth = 32;

  SortedTails(int series, int depth);

  /// One value for each series.
  void add(const double* values);
  /// One value for one tail. Those of the upper tail are negated.
  void offer(int series, bool upper, double value);
  /// Appends the first `count` values of a tail.
  void append(int series, bool upper, int count, Vector& out) const;

 private:
  /// Where a tail's value of this rank is kept.
  std::size_t offset(int series, bool upper, int rank) const;

  int series_;
  int depth_;
  std::size_t rows_;  // of each rank
  Buffer values_;     // the last rank of every tail, then the others; filled up with +inf
};

}  // namespace debiaslp::detail
