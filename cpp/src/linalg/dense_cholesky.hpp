#pragma once

#include <cstdint>

#include "kernels/kernels.hpp"
#include "support/buffer.hpp"
#include "support/context.hpp"

namespace debiaslp::detail {

enum class Pivoting : std::uint8_t {
  /// Each pivot is the sum of its column. Nothing is ever subtracted, so weights may span any
  /// range, and the last node of each component gets an exact zero pivot, which grounds it.
  kLaplacian,
  /// Pivots come from the diagonal, and those lost to rounding are skipped.
  kDiagonal,
};

/// A pivot below this share of its diagonal entry is rounding noise.
inline constexpr double kLeastPivot = 2e-15;

/// Enough for a factorization, which reads nothing above the diagonal strips.
void set_lower_zero(Strips l, Context& context);

/// Factors the first `width` columns of `l`, with all their rows. A null `least_pivot` selects the
/// Laplacian rule.
void factor_columns(Strips l, int width, const double* least_pivot, double* inverse_root,
                    Context& context);

/// A matrix in the kernels' layout, padded to whole strips both ways.
class StripMatrix {
 public:
  /// The entries are undefined until set_zero.
  void resize(int rows, int columns);
  void set_zero(Context& context);
  void set_lower_zero(Context& context) { detail::set_lower_zero(strips(), context); }
  void negate_lower();

  int padded_rows() const { return strips_ * kStrip; }
  int padded_columns() const { return columns_; }
  double& operator()(unsigned i, unsigned j) {
    return data_[i / kStrip * stride_ + j * kStrip + i % kStrip];
  }
  Strips strips() { return {data_.data(), stride_, strips_}; }

 private:
  Buffer data_;
  std::ptrdiff_t stride_ = 0;
  int strips_ = 0;
  int columns_ = 0;
};

/// Cholesky factorization of a positive semidefinite M, of which the lower triangle of −M is given:
/// for a Laplacian, that is its edge weights.
class DenseCholesky {
 public:
  void resize(int size);

  StripMatrix& negated() { return matrix_; }
  /// For kDiagonal: pivots at or below these are skipped.
  double* least_pivot() { return least_pivot_.data(); }

  /// negated() += w wᵀ
  void add_gram(StripMatrix& w, Context& context);
  void factor(Pivoting pivoting, Context& context);

  /// In place. `x` is padded to whole strips, with zeros. Skipped pivots give zeros.
  void solve(double* x) { kernels().substitute(matrix_.strips(), size_, inverse_root_.data(), x); }

 private:
  int size_ = 0;
  StripMatrix matrix_;
  Buffer inverse_root_;
  Buffer least_pivot_;
};

}  // namespace debiaslp::detail
