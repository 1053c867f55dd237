#pragma once

#include <cmath>

#include "support/buffer.hpp"

namespace debiaslp::detail {

/// The relative error of numbers that were held in single precision, or written with six digits.
inline constexpr double kStoredPrecision = 1e-5;

/// The step to which `values` seem to have been rounded, such as 0.01. It is 0 for whole numbers,
/// which are taken as exact, and for numbers with more than eight decimals.
inline double decimal_step(View<double> values) {
  // A coarser step would be no rounding: the values are just short.
  constexpr double kCoarsestShare = 0.05;
  constexpr double kSinglePrecision = 1.2e-7;
  const double coarsest = kCoarsestShare * max_abs(values);
  double scale = 1.0;
  for (int decimals = 0; decimals <= 8; ++decimals, scale *= 10.0) {
    const bool fits = std::all_of(values.begin(), values.end(), [scale](double value) {
      const double steps = value * scale;
      return std::abs(steps - std::round(steps)) <= kSinglePrecision * std::abs(steps);
    });
    if (fits && decimals == 0) return 0.0;
    if (fits && 1.0 / scale <= coarsest) return 1.0 / scale;
  }
  return 0.0;
}

}  // namespace debiaslp::detail
