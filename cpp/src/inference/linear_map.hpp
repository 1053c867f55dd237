#pragma once

#include "support/buffer.hpp"

namespace debiaslp::detail {

/// What Functionals computes. Immutable.
class LinearMap {
 public:
  virtual ~LinearMap() = default;

  virtual int inputs() const = 0;
  virtual int outputs() const = 0;
  virtual void apply(const Vector& x, double* out) const = 0;
};

}  // namespace debiaslp::detail
