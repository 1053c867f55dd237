#pragma once

#include <optional>

#include "inference/bootstrap/sorted_tails.hpp"

namespace debiaslp::detail {

/// Reads back, with bounds checks, what was appended to a vector of numbers.
class Reader {
 public:
  explicit Reader(View<double> numbers) : numbers_(numbers) {}
  const double* take(std::size_t count);
  /// A whole number in [0, most].
  int take_count(int most);
  void require_end() const;
  [[noreturn]] static void reject();

 private:
  View<double> numbers_;
  std::size_t position_ = 0;
};

/// The `depth` smallest and largest values of each of many series. The order of the values does
/// not matter. Zeros are only counted, so a series that is always zero takes next to no memory.
class Tails {
 public:
  /// `is_dense` says that few values will be zero, which allows a faster way to keep them.
  Tails(int series, int depth, bool is_dense = false);

  bool is_sorted() const { return sorted_.has_value(); }

  /// One value for each series.
  void add(const double* values);

  /// The `depth` most extreme of a series' `total` values, or all of them, from the outside in.
  /// Those of the upper tail are negated.
  void extremes(int series, bool upper, int total, Vector& out) const;

  void write(Vector& out) const;
  void merge(Reader& in);
  void skip(Reader& in) const;

 private:
  void offer(int series, bool upper, double value);
  /// Returns the new top.
  double replace_top(double* heap, double value) const;
  void append(int series, bool upper, Vector& out) const;
  std::size_t heap_offset(int series, bool upper) const {
    return (2 * static_cast<std::size_t>(slot_[series]) + (upper ? 1 : 0)) * depth_;
  }

  int depth_;
  std::vector<int> offered_;  // the values of each series that were more than counted
  std::optional<SortedTails> sorted_;
  // Otherwise, heaps.
  std::vector<int> slot_;
  Vector threshold_;  // the top of each heap: two a slot
  Vector heaps_;      // max-heaps, filled up with +inf
};

}  // namespace debiaslp::detail
