#pragma once

#include "kernels/pack.hpp"

namespace debiaslp::detail::DEBIASLP_ISA {

inline void insert_sorted(const double* values, int strips, int depth, double* tails) {
  const std::ptrdiff_t side = std::ptrdiff_t{depth} * kStrip;
  for (int strip = 0; strip < strips; ++strip, values += kStrip, tails += 2 * side) {
    for (int lane = 0; lane < kStrip; lane += kWidth) {
      Pack low = Pack::load(values + lane);
      Pack high = -low;
      for (double* at = tails + lane; at < tails + side; at += kStrip) {
        const Pack kept_low = Pack::load(at);
        const Pack kept_high = Pack::load(at + side);
        min(kept_low, low).store(at);
        min(kept_high, high).store(at + side);
        low = max(kept_low, low);
        high = max(kept_high, high);
      }
    }
  }
}

/// `value` lies in (−1, 1), and becomes what the digit leaves of it.
EIGEN_ALWAYS_INLINE void add_digit(double* __restrict value, double* __restrict sum) {
  for (int lane = 0; lane < kStrip; ++lane) {
    const double shifted = value[lane] * kDigitBase;
    const double digit = static_cast<int>(shifted);
    sum[lane] += digit;
    value[lane] = shifted - digit;
  }
}

inline int add_digits(const double* values, int strips, DigitSums* sums) {
  for (int strip = 0; strip < strips; ++strip, values += kStrip, ++sums) {
    alignas(64) double value[kStrip];
    alignas(64) double square[kStrip];
    Pack largest = Pack::all(0.0);
    for (int lane = 0; lane < kStrip; lane += kWidth) {
      const Pack scaled = Pack::load(values + lane) * Pack::load(sums->scale + lane);
      scaled.store(value + lane);
      (scaled * scaled).store(square + lane);
      largest = max(largest, abs(scaled));
    }
    if (largest.largest() >= 1.0) return strip;
    for (double* sum : sums->values) add_digit(value, sum);
    for (double* sum : sums->squares) add_digit(square, sum);
  }
  return strips;
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
