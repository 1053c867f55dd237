#include "newton/matrix_constraints.hpp"

#include <debiaslp/limits.hpp>

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// From this share of non-zeros on, the dense kernels form A D Aᵀ faster than sparse loops.
constexpr double kDenseShare = 0.2;

/// The pattern of A Aᵀ.
std::vector<std::vector<int>> row_neighbours(const SparseMatrix& a, Context& context) {
  for (int j = 0; j < a.columns(); ++j) {
    require_within_limit(std::pow(length(a.column(j)), 2), limits::kFactorEntries,
                         "The Newton system of A", "Split its densest columns");
  }
  const SparseMatrix rows = a.transposed();
  std::vector<std::vector<int>> neighbours(a.rows());
  std::vector<int> seen(a.rows(), -1);
  double total = 0.0;
  for (int i = 0; i < a.rows(); ++i) {
    if (i % 64 == 0) context.check();
    for (const Entry& column : rows.column(i)) {
      for (const Entry& other : a.column(column.index)) {
        if (std::exchange(seen[other.index], i) != i) neighbours[i].push_back(other.index);
      }
    }
    total += length(neighbours[i]);
    require_within_limit(total, limits::kFactorEntries, "The Newton system of A",
                         "Use fewer constraints");
  }
  return neighbours;
}

}  // namespace

AnalysedMatrix::AnalysedMatrix(SparseMatrix a, Context& context) : matrix(std::move(a)) {
  if (static_cast<double>(matrix.nonzeros()) >= kDenseShare * matrix.rows() * matrix.columns()) {
    return;
  }
  order = std::make_shared<EliminationOrder>(row_neighbours(matrix, context), context);
  const SparseMatrix rows = matrix.transposed();
  ordered_rows = SparseMatrix(matrix.columns());
  for (const int row : order->node) ordered_rows.append_column(rows.column(row));
  ordered = ordered_rows.transposed();
}

MatrixConstraints::MatrixConstraints(const AnalysedMatrix& a) : a_(a) {
  if (a.order) {
    sparse_.emplace(a.order);
  } else {
    dense_.resize(a.matrix.rows());
    scaled_.resize(a.matrix.rows(), a.matrix.columns());
    padded_.resize(scaled_.padded_rows());
  }
}

void MatrixConstraints::gather(int block, const double* dual, double* out) const {
  const int end = std::min(columns(), (block + 1) * kBlock);
  for (int j = block * kBlock; j < end; ++j) *out++ = dot(a_.matrix.column(j), dual);
}

void MatrixConstraints::scatter(int block, const double* x, double* rows) const {
  const int end = std::min(columns(), (block + 1) * kBlock);
  for (int j = block * kBlock; j < end; ++j) add_scaled(a_.matrix.column(j), *x++, rows);
}

void MatrixConstraints::bound_terms(const double* x, double* bound) const {
  std::fill_n(bound, rows(), 0.0);
  for (int j = 0; j < columns(); ++j) {
    for (const Entry& entry : a_.matrix.column(j))
      bound[entry.index] += std::abs(entry.value * x[j]);
  }
}

void MatrixConstraints::factor(const double* d, Context& context) {
  if (!sparse_) {
    factor_dense(d, context);
    return;
  }
  rows_done_.assign(columns(), 0);
  const auto load = [this, d](int position, double* work) {
    for (const Entry& entry : a_.ordered_rows.column(position)) {
      const View<Entry> column = a_.ordered.column(entry.index);
      const std::size_t done = rows_done_[entry.index]++;
      add_scaled({column.data() + done, column.size() - done}, -d[entry.index] * entry.value, work);
    }
  };
  sparse_->factor(load, Pivoting::kDiagonal, context);
}

void MatrixConstraints::factor_dense(const double* d, Context& context) {
  scaled_.set_zero(context);
  for (int j = 0; j < columns(); ++j) {
    const double root = std::sqrt(d[j]);
    for (const Entry& entry : a_.matrix.column(j)) scaled_(entry.index, j) = entry.value * root;
  }
  dense_.negated().set_lower_zero(context);
  dense_.add_gram(scaled_, context);
  for (int i = 0; i < rows(); ++i) dense_.least_pivot()[i] = kLeastPivot * dense_.negated()(i, i);
  dense_.negated().negate_lower();
  dense_.factor(Pivoting::kDiagonal, context);
}

void MatrixConstraints::solve(double* rhs) {
  if (sparse_) {
    sparse_->solve(rhs);
    return;
  }
  std::fill(std::copy_n(rhs, rows(), padded_.begin()), padded_.end(), 0.0);
  dense_.solve(padded_.data());
  std::copy_n(padded_.begin(), rows(), rhs);
}

}  // namespace debiaslp::detail
