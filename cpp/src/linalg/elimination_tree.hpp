#pragma once

#include "linalg/ordering.hpp"

namespace debiaslp::detail {

/// Up to this height, scalar loops over a column are faster than a dense block's set-up.
inline constexpr int kSingleHeight = 10;

/// What an order of elimination makes of a pattern. Columns are numbered in postorder, which
/// fills exactly as the given order does.
struct EliminationTree {
  EliminationTree(const Neighbours& neighbours, const std::vector<int>& order);

  /// The multiply-adds of a factorization.
  double work() const;

  std::vector<int> node;
  /// The first row below the diagonal of each column of the factor, or −1.
  std::vector<int> parent;
  /// The number of those rows.
  std::vector<int> height;
};

/// The nodes in their final order: the single columns first, then the supernodes.
struct ColumnGroups {
  std::vector<int> node;
  /// Where each single column and each supernode starts, and the last one ends.
  std::vector<int> start;
  int singles = 0;
};

/// Joins columns into dense blocks wherever the zeros that this stores cost less than it saves.
ColumnGroups group_columns(const EliminationTree& tree);

/// The position of each node in an order.
std::vector<int> positions_in(const std::vector<int>& order);

}  // namespace debiaslp::detail
