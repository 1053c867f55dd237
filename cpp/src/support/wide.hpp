#pragma once

namespace debiaslp::detail {

/// A sum of doubles with twice their precision: `high` is its rounded value, and `low` the rest.
struct Wide {
  double high = 0.0;
  double low = 0.0;
};

inline Wide operator+(Wide a, Wide b) {
  const double sum = a.high + b.high;
  const double share = sum - a.high;
  const double rest = ((a.high - (sum - share)) + (b.high - share)) + (a.low + b.low);
  const double high = sum + rest;
  return {high, rest - (high - sum)};
}

inline Wide operator-(Wide a, Wide b) { return a + Wide{-b.high, -b.low}; }

inline Wide& operator+=(Wide& a, Wide b) { return a = a + b; }

}  // namespace debiaslp::detail
