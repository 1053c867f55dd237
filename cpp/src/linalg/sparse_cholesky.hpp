#pragma once

#include <functional>
#include <memory>

#include "linalg/dense_cholesky.hpp"
#include "linalg/elimination_order.hpp"

namespace debiaslp::detail {

/// Left-looking Cholesky factorization with DenseCholesky's pivot rules, to which it hands the
/// last columns.
class SparseCholesky {
 public:
  /// load(j, column) adds the entries of −M at positions (i ≥ j, j) into column[i].
  using ColumnLoader = std::function<void(int, double*)>;

  explicit SparseCholesky(std::shared_ptr<const EliminationOrder> order);

  const EliminationOrder& order() const { return *order_; }
  void factor(const ColumnLoader& load, Pivoting pivoting, Context& context);
  /// In place, indexed by node.
  void solve(double* x);

 private:
  void add_earlier_columns(int j);
  void enqueue(int column, int entry);

  std::shared_ptr<const EliminationOrder> order_;
  Vector value_;
  Vector inverse_root_;
  Buffer work_;
  DenseCholesky dense_;
  // The columns that update position j are a linked list from waiting_[j].
  std::vector<int> waiting_;
  std::vector<int> next_waiting_;
  std::vector<int> next_entry_;
};

}  // namespace debiaslp::detail
