#include "linalg/sparse_cholesky.hpp"

namespace debiaslp::detail {

SparseCholesky::SparseCholesky(std::shared_ptr<const EliminationOrder> order)
    : order_(std::move(order)),
      value_(order_->row.size()),
      inverse_root_(order_->dense_from),
      work_(order_->node.size() + kStrip),
      next_waiting_(order_->dense_from),
      next_entry_(order_->dense_from) {
  dense_.resize(length(order_->node) - order_->dense_from);
}

void SparseCholesky::enqueue(int column, int entry) {
  if (entry == order_->start[column + 1]) return;
  next_entry_[column] = entry;
  next_waiting_[column] = std::exchange(waiting_[order_->row[entry]], column);
}

void SparseCholesky::add_earlier_columns(int j) {
  const int* row = order_->row.data();
  const double* value = value_.data();
  double* work = work_.data();
  for (int k = waiting_[j]; k >= 0;) {
    const int following = next_waiting_[k];
    const int first = next_entry_[k];
    const int end = order_->start[k + 1];
    const double factor = value[first];
    for (int e = first; e < end; ++e) work[row[e]] += factor * value[e];
    enqueue(k, first + 1);
    k = following;
  }
}

void SparseCholesky::factor(const ColumnLoader& load, Pivoting pivoting, Context& context) {
  const EliminationOrder& order = *order_;
  const int size = length(order.node);
  const bool laplacian = pivoting == Pivoting::kLaplacian;
  waiting_.assign(size, -1);
  std::fill(work_.begin(), work_.end(), 0.0);
  dense_.negated().set_lower_zero(context);
  for (int j = 0; j < size; ++j) {
    if (j % 128 == 127) context.check();
    load(j, work_.data());
    const double least = laplacian ? 0.0 : -kLeastPivot * work_[j];
    add_earlier_columns(j);
    if (j >= order.dense_from) {
      const int column = j - order.dense_from;
      dense_.least_pivot()[column] = least;
      for (int i = j; i < size; ++i) {
        dense_.negated()(i - order.dense_from, column) = std::exchange(work_[i], 0.0);
      }
      continue;
    }
    double sum = 0.0;
    for (int e = order.start[j]; e < order.start[j + 1]; ++e) {
      value_[e] = std::exchange(work_[order.row[e]], 0.0);
      sum += value_[e];
    }
    const double pivot = laplacian ? sum : -work_[j];
    inverse_root_[j] = pivot > least ? 1.0 / std::sqrt(pivot) : 0.0;
    for (int e = order.start[j]; e < order.start[j + 1]; ++e) value_[e] *= inverse_root_[j];
    enqueue(j, order.start[j]);
  }
  dense_.factor(pivoting, context);
}

void SparseCholesky::solve(double* x) {
  const EliminationOrder& order = *order_;
  const int size = length(order.node);
  for (int j = 0; j < size; ++j) work_[j] = x[order.node[j]];
  for (int j = 0; j < order.dense_from; ++j) {
    const double value = work_[j] *= inverse_root_[j];
    for (int e = order.start[j]; e < order.start[j + 1]; ++e) {
      work_[order.row[e]] += value_[e] * value;
    }
  }
  dense_.solve(work_.data() + order.dense_from);
  for (int j = order.dense_from - 1; j >= 0; --j) {
    double value = work_[j];
    for (int e = order.start[j]; e < order.start[j + 1]; ++e) {
      value += value_[e] * work_[order.row[e]];
    }
    work_[j] = value * inverse_root_[j];
  }
  for (int j = 0; j < size; ++j) x[order.node[j]] = work_[j];
}

}  // namespace debiaslp::detail
