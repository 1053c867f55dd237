#include "newton/matrix_constraints.hpp"

#include <numeric>

namespace debiaslp::detail {
namespace {

// From this share of non-zeros on, the dense kernels form A D Aᵀ faster than sparse loops.
constexpr double kDenseShare = 0.2;

/// A block with only the `rows` in which it has an entry. `local` is −1 for every row, before and
/// after.
SparseMatrix compressed(const SparseMatrix& block, std::vector<int>& local,
                        std::vector<int>& rows) {
  rows.clear();
  for (int j = 0; j < block.columns(); ++j) {
    for (const Entry& entry : block.column(j)) {
      if (std::exchange(local[entry.index], 0) < 0) rows.push_back(entry.index);
    }
  }
  std::sort(rows.begin(), rows.end());
  for (int i = 0; i < length(rows); ++i) local[rows[i]] = i;
  SparseMatrix result(length(rows));
  SparseVector column;
  for (int j = 0; j < block.columns(); ++j) {
    column.assign(block.column(j).begin(), block.column(j).end());
    for (Entry& entry : column) entry.index = local[entry.index];
    result.append_column(column);
  }
  for (const int row : rows) local[row] = -1;
  return result;
}

}  // namespace

AnalysedMatrix::AnalysedMatrix(SparseMatrix a, Context& context) : matrix(std::move(a)) {
  if (static_cast<double>(matrix.nonzeros()) >= kDenseShare * matrix.rows() * matrix.columns()) {
    return;
  }
  pattern.emplace(matrix, context);
  std::vector<int> columns(kBlock);
  std::iota(columns.begin(), columns.end(), 0);
  std::vector<int> local(matrix.rows(), -1);
  std::vector<int> rows;
  for (int first = 0; first < matrix.columns(); first += kBlock) {
    context.check();
    SparseMatrix block(matrix.rows());
    for (int j = first; j < std::min(first + kBlock, matrix.columns()); ++j) {
      block.append_column(matrix.column(j));
    }
    block_columns.emplace_back(block, columns);
    const SparseMatrix transposed = compressed(block, local, rows).transposed();
    block_rows.emplace_back(transposed, rows);
  }
}

MatrixConstraints::MatrixConstraints(const AnalysedMatrix& a) : a_(a) {
  if (a.pattern) {
    sparse_.emplace(a.matrix, *a.pattern);
  } else {
    dense_.resize(a.matrix.rows());
    scaled_.resize(a.matrix.rows(), a.matrix.columns());
    padded_.resize(scaled_.padded_rows());
  }
}

void MatrixConstraints::gather(int block, const double* dual, double* out) const {
  const int end = std::min(columns(), (block + 1) * kBlock);
  if (sparse_) {
    std::fill_n(out, end - block * kBlock, 0.0);
    a_.block_columns[block].add_transposed_product(dual, out);
    return;
  }
  for (int j = block * kBlock; j < end; ++j) *out++ = dot(a_.matrix.column(j), dual);
}

void MatrixConstraints::scatter(int block, const double* x, double* rows) const {
  if (sparse_) {
    a_.block_rows[block].add_transposed_product(x, rows);
    return;
  }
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
  if (sparse_) {
    sparse_->factor(d, context);
  } else {
    factor_dense(d, context);
  }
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
