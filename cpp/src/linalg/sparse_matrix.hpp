#pragma once

#include <debiaslp/view.hpp>

#include "support/buffer.hpp"

namespace debiaslp::detail {

struct Entry {
  int index;
  double value;
};

/// Sorted by index.
using SparseVector = std::vector<Entry>;

inline double dot(View<Entry> sparse, const double* dense) {
  double sum = 0.0;
  for (const Entry& entry : sparse) sum += entry.value * dense[entry.index];
  return sum;
}

inline void add_scaled(View<Entry> sparse, double scale, double* dense) {
  for (const Entry& entry : sparse) dense[entry.index] += scale * entry.value;
}

/// Compressed columns, each sorted by row, with no stored zeros.
class SparseMatrix {
 public:
  explicit SparseMatrix(int rows = 0) : rows_(rows) {}
  explicit SparseMatrix(const Triplets& triplets);

  int rows() const { return rows_; }
  int columns() const { return length(start_) - 1; }
  std::size_t nonzeros() const { return entries_.size(); }
  View<Entry> column(int j) const {
    return {entries_.data() + start_[j], start_[j + 1] - start_[j]};
  }

  void append_column(View<Entry> column);
  /// Multiplies entry (i, j) by row[i] · column[j].
  void scale(const Vector& row, const Vector& column);
  SparseMatrix transposed() const;
  /// The columns that are not empty.
  std::vector<int> longest_columns_first() const;

 private:
  int rows_;
  std::vector<std::size_t> start_{0};
  std::vector<Entry> entries_;
};

}  // namespace debiaslp::detail
