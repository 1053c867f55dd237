#pragma once

#include "kernels/pack.hpp"

namespace debiaslp::detail::DEBIASLP_ISA {

inline void insert_sorted(const double* values, int strips, int depth, double* last,
                          double* tails) {
  constexpr int kBatch = 128;  // strips that are compared before any tail is changed
  constexpr int kLead = 6;     // tails that are fetched ahead of the one being changed
  const std::ptrdiff_t side = std::ptrdiff_t{depth - 1} * kStrip;
  for (int first = 0; first < strips; first += kBatch) {
    const int end = first + kBatch < strips ? first + kBatch : strips;
    int entered[2 * kBatch];
    int count = 0;
    // Adding 0 turns −0 into 0, whose order among zeros would show in the bits.
    const auto value_of = [values](int tail, int lane) {
      return fma(Pack::load(values + tail / 2 * kStrip + lane), Pack::all(1.0 - 2.0 * (tail & 1)),
                 Pack::all(0.0));
    };
    for (int tail = 2 * first; tail < 2 * end; ++tail) {
      Pack most = Pack::all(0.0);
      fetch_ahead(last + tail * kStrip);
      for (int lane = 0; lane < kStrip; lane += kWidth) {
        most = max(most, Pack::load(last + tail * kStrip + lane) - value_of(tail, lane));
      }
      entered[count] = tail;
      count += static_cast<int>(most.largest() > 0.0);
    }
    for (int k = 0; k < count; ++k) {
      const int tail = entered[k];
      const std::ptrdiff_t later = (entered[k + kLead < count ? k + kLead : k] - tail) * side;
      for (int lane = 0; lane < kStrip; lane += kWidth) {
        Pack value = value_of(tail, lane);
        for (double* at = tails + tail * side + lane; at < tails + (tail + 1) * side;
             at += kStrip) {
          fetch(at + later);
          const Pack kept = Pack::load(at);
          min(kept, value).store(at);
          value = max(kept, value);
        }
        min(Pack::load(last + tail * kStrip + lane), value).store(last + tail * kStrip + lane);
      }
    }
  }
}

/// `value` lies in (−1, 1), and becomes what the digit leaves of it.
EIGEN_ALWAYS_INLINE void add_digit(double* __restrict value, double* __restrict sum) {
  fetch_ahead(sum);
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
    fetch_ahead(sums->scale);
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
