#pragma once

#include "newton/matrix_constraints.hpp"

namespace debiaslp::detail {

/// min ½ Σ (Ax − b)ᵢ² over the soft rows, subject to (Ax)ᵢ = bᵢ on the others and lower ≤ x ≤
/// upper.
///
/// The proximal method of multipliers, with a semismooth Newton method on each step's dual. It
/// needs no interior point and no bounded solution set, and x lies on its bounds exactly.
class NearestPoint {
 public:
  /// `a` should have rows and columns of about unit size.
  NearestPoint(const SparseMatrix& a, Mask soft, Vector lower, Vector upper, Context& context);

  /// Starts from `x`. False if it found no x that meets the rows that are not soft.
  bool solve(const Vector& b, Vector& x, Context& context);

 private:
  double clipped(int j) const { return std::clamp(unclipped_[j], lower_[j], upper_[j]); }
  /// The dual's curvature in a row.
  double softness(int row) const { return soft_[row] ? 1.0 : 1.0 / step_; }

  void measure(const Vector& b);
  bool minimize_dual(const Vector& b, double tolerance, Context& context);
  double line_search();

  Mask soft_;
  Vector lower_;
  Vector upper_;
  AnalysedMatrix augmented_;  // [A, I]
  MatrixConstraints newton_;

  double step_ = 0.0;  // the proximal step, ρ
  Vector dual_;
  Vector last_dual_;
  Vector unclipped_;  // the last x + ρ Aᵀ dual
  Vector excess_;     // Ax − b
  Vector rounding_;   // of each row's excess
  Vector gradient_;
  Vector direction_;
  Vector gathered_;  // Aᵀ direction
  Vector weights_;
  std::vector<std::pair<double, double>> kinks_;
};

}  // namespace debiaslp::detail
