#include "linalg/sparse_matrix.hpp"

#include <Eigen/SparseCore>
#include <numeric>

namespace debiaslp::detail {

SparseMatrix::SparseMatrix(const Triplets& triplets) : rows_(triplets.rows) {
  std::vector<Eigen::Triplet<double>> list;
  list.reserve(triplets.value.size());
  for (std::size_t e = 0; e < triplets.value.size(); ++e) {
    list.emplace_back(triplets.row[e], triplets.column[e], triplets.value[e]);
  }
  Eigen::SparseMatrix<double> matrix(triplets.rows, triplets.columns);
  matrix.setFromTriplets(list.begin(), list.end());
  for (int j = 0; j < triplets.columns; ++j) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(matrix, j); entry; ++entry) {
      if (entry.value() != 0.0) entries_.push_back({entry.index(), entry.value()});
    }
    start_.push_back(entries_.size());
  }
}

void SparseMatrix::append_column(View<Entry> column) {
  entries_.insert(entries_.end(), column.begin(), column.end());
  start_.push_back(entries_.size());
}

void SparseMatrix::scale(const Vector& row, const Vector& column) {
  for (int j = 0; j < columns(); ++j) {
    for (std::size_t e = start_[j]; e < start_[j + 1]; ++e) {
      entries_[e].value *= row[entries_[e].index] * column[j];
    }
  }
}

std::vector<int> SparseMatrix::longest_columns_first() const {
  std::vector<int> order;
  for (int j = 0; j < columns(); ++j) {
    if (!column(j).empty()) order.push_back(j);
  }
  std::stable_sort(order.begin(), order.end(),
                   [this](int i, int j) { return column(i).size() > column(j).size(); });
  return order;
}

SparseMatrix SparseMatrix::transposed() const {
  SparseMatrix result(columns());
  result.start_.assign(rows_ + 1, 0);
  for (const Entry& entry : entries_) ++result.start_[entry.index + 1];
  std::partial_sum(result.start_.begin(), result.start_.end(), result.start_.begin());
  result.entries_.resize(entries_.size());
  std::vector<std::size_t> next = result.start_;
  for (int j = 0; j < columns(); ++j) {
    for (const Entry& entry : column(j)) result.entries_[next[entry.index]++] = {j, entry.value};
  }
  return result;
}

}  // namespace debiaslp::detail
