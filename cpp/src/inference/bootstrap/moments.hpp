#pragma once

#include "inference/bootstrap/tails.hpp"

namespace debiaslp::detail {

/// The standard deviation of each of many series, in any units. Each value is cut at fixed binary
/// places, and the leading pieces are summed exactly, so the order of the values does not matter.
class Moments {
 public:
  explicit Moments(int series);

  /// One value for each series.
  void add(const double* values);
  double standard_deviation(int series, int total) const;

  void write(Vector& out) const;
  void merge(Reader& in);
  void skip(Reader& in) const;

 private:
  /// One series of a DigitSums.
  struct Sums {
    /// A power of the base that keeps every value so far below 1.
    double scale = 0x1p510;
    double values[2] = {};
    double squares[3] = {};

    void drop_digit();
  };

  static Sums read(Reader& in);
  Sums get(int series) const;
  void set(int series, const Sums& sums);
  void add_strips(const double* values, int first, int last);

  int series_;
  std::vector<DigitSums> strips_;
};

}  // namespace debiaslp::detail
