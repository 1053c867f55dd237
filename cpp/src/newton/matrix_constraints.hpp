#pragma once

#include <optional>

#include "linalg/sliced_matrix.hpp"
#include "newton/constraints.hpp"
#include "newton/normal_equations.hpp"

namespace debiaslp::detail {

/// A general matrix, with what its factorizations can share between threads.
struct AnalysedMatrix {
  AnalysedMatrix(SparseMatrix a, Context& context);

  SparseMatrix matrix;
  /// The rest is empty if the matrix is dense.
  std::optional<NormalPattern> pattern;
  /// Each block of columns, and its transpose.
  std::vector<SlicedMatrix> block_columns;
  std::vector<SlicedMatrix> block_rows;
};

class MatrixConstraints final : public Constraints {
 public:
  /// `a` must outlive this object.
  explicit MatrixConstraints(const AnalysedMatrix& a);

  int rows() const override { return a_.matrix.rows(); }
  int columns() const override { return a_.matrix.columns(); }
  void gather(int block, const double* dual, double* out) const override;
  void scatter(int block, const double* x, double* rows) const override;
  void factor(const double* d, Context& context) override;
  void solve(double* rhs) override;
  void bound_terms(const double* x, double* bound) const override;

  /// Frees what only another factor() would need. None may follow.
  void keep_factor_only() { release(scaled_); }

 private:
  void factor_dense(const double* d, Context& context);

  const AnalysedMatrix& a_;
  std::optional<NormalEquations> sparse_;
  DenseCholesky dense_;
  StripMatrix scaled_;
  Buffer padded_;
};

}  // namespace debiaslp::detail
