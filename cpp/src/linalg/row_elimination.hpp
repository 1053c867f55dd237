#pragma once

#include "linalg/sparse_matrix.hpp"
#include "support/context.hpp"

namespace debiaslp::detail {

/// row[target] −= factor · row[source]
struct RowOperation {
  int target;
  int source;
  double factor;
};

/// Sparse Gaussian elimination with threshold pivoting. A pivot row is retired as it stands.
class RowElimination {
 public:
  RowElimination(std::vector<SparseVector> rows, int columns);

  /// Removes a column from all the active rows but one, which it returns; −1 if none has it.
  int eliminate_column(int column);
  /// Eliminates all the active rows, and returns those that vanish.
  std::vector<int> find_dependent_rows(Context& context);

  const SparseVector& row(int index) const { return rows_[index]; }
  bool is_active(int index) const { return active_[index] != 0; }
  /// The operations since the last call.
  std::vector<RowOperation> take_operations() { return std::exchange(operations_, {}); }

 private:
  void retire(int index);
  void pivot(int source, int column);
  void subtract(int target, double factor, int source, int column);
  void retire_rows_with_own_column();

  std::vector<SparseVector> rows_;
  Mask active_;
  Vector magnitude_;                       // of the largest term that entered each row
  std::vector<std::vector<int>> rows_of_;  // may list rows that no longer have the column
  std::vector<int> count_;                 // active rows with the column
  std::vector<RowOperation> operations_;
  SparseVector merged_;
};

/// 0 if there is no such entry.
double entry_at(const SparseVector& vector, int index);

}  // namespace debiaslp::detail
