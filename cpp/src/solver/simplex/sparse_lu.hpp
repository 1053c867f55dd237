#pragma once

#include "solver/simplex/eta_file.hpp"
#include "support/context.hpp"

namespace debiaslp::detail {

/// The LU factors of a basis, by Markowitz's rule with threshold pivoting.
struct SparseLu {
  /// `a` ends with −I. Picks independent columns among the `candidates`, which may be any number,
  /// and completes them from −I. A column is dependent once elimination leaves at most
  /// `least_pivot` of its largest entry.
  SparseLu(const SparseMatrix& a, const std::vector<int>& candidates, double least_pivot,
           Context& context);

  /// The column that was pivoted on each row. A solve returns that column's value in that row.
  std::vector<int> basis;
  EtaFile inverse;
  /// Roughly the operations that the factorization took.
  double work = 0.0;
};

}  // namespace debiaslp::detail
