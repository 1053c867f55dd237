#pragma once

#include "inference/intervals/possible_values.hpp"

namespace debiaslp::detail {

/// What Functionals computes. Immutable.
class LinearMap {
 public:
  virtual ~LinearMap() = default;

  virtual int inputs() const = 0;
  virtual int outputs() const = 0;
  virtual void apply(const Vector& x, double* out) const = 0;
  /// Bounds on each output.
  virtual std::vector<Range> possible_values(const PossibleValues& x) const = 0;
};

}  // namespace debiaslp::detail
