#pragma once

#include "linalg/product_form.hpp"
#include "linalg/sparse_cholesky.hpp"
#include "linalg/sparse_matrix.hpp"

namespace debiaslp::detail {

/// How A D Aᵀ of a sparse A is assembled, for any D. Threads share it.
struct NormalPattern {
  NormalPattern(const SparseMatrix& a, Context& context);

  /// The few columns that would fill the factor, and so are left out of it.
  std::vector<int> dense_columns;
  std::shared_ptr<const EliminationOrder> order;

  struct Column {
    int index;
    int count;
  };
  /// The others. Each is a clique, and has its entries in `values` in the clique's order.
  std::vector<Column> sparse_columns;
  Vector values;
  Cliques cliques;
};

/// One factorization of A D Aᵀ. With the sparse columns' part L Lᵀ and the dense columns' V Vᵀ,
/// it is L (I + P Pᵀ) Lᵀ for P = L⁻¹ V.
class NormalEquations {
 public:
  /// Both must outlive this object.
  NormalEquations(const SparseMatrix& a, const NormalPattern& pattern);

  void factor(const double* d, Context& context);
  void solve(double* rhs);

 private:
  void add_dense_columns(const double* d, Context& context);

  const SparseMatrix& a_;
  const NormalPattern& pattern_;
  SparseCholesky sparse_;
  ProductForm dense_;
  Vector ordered_;
  Vector diagonal_;  // of A D Aᵀ by position, only beside dense columns
};

}  // namespace debiaslp::detail
