#pragma once

#include "support/buffer.hpp"

namespace debiaslp::detail {

/// A closed interval.
struct Range {
  double low;
  double high;

  static Range around(double centre, double radius) { return {centre - radius, centre + radius}; }
  static constexpr Range everything() { return {-kInfinity, kInfinity}; }
  /// Joining it to a range changes nothing.
  static constexpr Range nothing() { return {kInfinity, -kInfinity}; }

  double width() const { return high - low; }
  double radius() const { return std::max(std::abs(low), std::abs(high)); }
  Range scaled(double factor) const { return {factor * low, factor * high}; }
  Range shifted(double offset) const { return {low + offset, high + offset}; }
  Range plus(Range other) const { return {low + other.low, high + other.high}; }
  Range joined(Range other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
  Range clipped_to(Range bounds) const {
    const auto clip = [bounds](double end) {
      return std::min(std::max(end, bounds.low), bounds.high);
    };
    return {clip(low), clip(high)};
  }
};

}  // namespace debiaslp::detail
