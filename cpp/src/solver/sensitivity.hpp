#pragma once

#include <memory>

#include "solver/standard_form.hpp"

namespace debiaslp::detail {

/// The linear map  y ↦ argmin Σ xⱼ² / dⱼ  subject to Ax = y, from one factorization.
/// With the solver's final D, it is the derivative of the solution with respect to b.
class Sensitivity {
 public:
  /// `a` is the matrix of `form`, and `weak` the size of the smaller dⱼ. Ax = y is to hold to
  /// `tolerance`, relative to y.
  Sensitivity(std::unique_ptr<Constraints> a, const StandardForm& form, View<double> d, double weak,
              double tolerance, Context& context);

  /// The result holds until the next call.
  const Buffer& apply(const Vector& y);
  /// The largest |y − Ax| of that result, relative to the largest |y|.
  double residual() const { return error_; }

 private:
  void meet_constraints(const Vector& y, bool from_zero);

  std::unique_ptr<Constraints> a_;
  double tolerance_;
  double error_ = 0.0;
  Buffer d_;
  Vector carried_;  // the share of x that a capped entry keeps between rounds
  Buffer x_;
  Buffer gathered_;
  Vector residual_;
};

/// As tight as refinement reliably gets.
inline constexpr double kExactSensitivity = 1e-12;

}  // namespace debiaslp::detail
