#pragma once

#include <debiaslp/penalty.hpp>

namespace debiaslp::detail {

/// The term cost_scale · r Σ p(−x/r). No penalty means the plain program.
struct Smoothing {
  const Penalty* penalty = nullptr;
  double r = 0.0;
  double cost_scale = 1.0;

  Smoothing halved() const { return {penalty, r / 2, cost_scale}; }
  bool operator==(const Smoothing& other) const {
    return penalty == other.penalty && r == other.r && cost_scale == other.cost_scale;
  }
};

}  // namespace debiaslp::detail
