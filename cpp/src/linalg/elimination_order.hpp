#pragma once

#include <vector>

#include "support/context.hpp"

namespace debiaslp::detail {

/// A fill-reducing order for a symmetric pattern, and the pattern of its Cholesky factor.
struct EliminationOrder {
  /// `neighbours[i]` lists the off-diagonal entries of row i, both ways round, in any order.
  EliminationOrder(const std::vector<std::vector<int>>& neighbours, Context& context);

  std::vector<int> node;      // at each position
  std::vector<int> position;  // of each node
  /// From this position on, the factor is full enough to be treated as dense.
  int dense_from = 0;
  /// For the columns before that: the positions below the diagonal, ascending.
  std::vector<int> start{0};
  std::vector<int> row;
};

}  // namespace debiaslp::detail
