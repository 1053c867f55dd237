#pragma once

#include "support/buffer.hpp"
#include "support/context.hpp"

namespace debiaslp::detail {

/// Factors Λ + P Pᵀ, for a positive diagonal Λ and a P of few columns, as one unit triangular
/// factor a column and a diagonal (Goldfarb and Scheinberg's product form).
///
/// Each pivot is a sum of positive terms. So, unlike Woodbury's formula, it stays accurate where
/// Λ is tiny and only P makes the matrix definite.
class ProductForm {
 public:
  /// Sets P to zero and Λ to the identity.
  void reset(int rows, int columns);
  double& operator()(int i, int j) { return p_[static_cast<std::size_t>(i) * columns_ + j]; }
  /// Marks a row whose Λ is zero but for this much rounding. Unless P more than doubles it, the
  /// pivot is skipped.
  void set_singular(int i, double noise);

  void factor(Context& context);
  /// In place. Skipped pivots give zeros.
  void solve(double* x);

 private:
  int columns_ = 0;
  /// Factor j has the entries p(i, j) β(k, j) for i > k. Both are stored by rows.
  Vector p_;
  Vector beta_;
  Vector pivot_;           // inverted by factor()
  Vector noise_;           // of each pivot
  std::vector<int> rows_;  // in which P is not zero
  Vector sums_;
};

}  // namespace debiaslp::detail
