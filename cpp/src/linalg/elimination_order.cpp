#include "linalg/elimination_order.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <debiaslp/limits.hpp>

#include "support/buffer.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// The dense kernels are some twenty times faster an entry than the sparse loops.
constexpr double kDenseShare = 0.2;

std::vector<int> minimum_degree_order(const std::vector<std::vector<int>>& neighbours) {
  const int size = length(neighbours);
  if (size == 0) return {};
  Eigen::SparseMatrix<double> lower(size, size);
  std::vector<int> column;
  for (int j = 0; j < size; ++j) {
    column.assign(1, j);
    for (const int i : neighbours[j]) {
      if (i > j) column.push_back(i);
    }
    std::sort(column.begin(), column.end());
    column.erase(std::unique(column.begin(), column.end()), column.end());
    lower.startVec(j);
    for (const int i : column) lower.insertBack(i, j) = 1.0;
  }
  lower.finalize();
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::AMDOrdering<int>()(lower.selfadjointView<Eigen::Lower>(), order);
  return {order.indices().data(), order.indices().data() + size};
}

}  // namespace

EliminationOrder::EliminationOrder(const std::vector<std::vector<int>>& neighbours,
                                   Context& context)
    : node(minimum_degree_order(neighbours)), position(neighbours.size()) {
  const int size = length(neighbours);
  for (int j = 0; j < size; ++j) position[node[j]] = j;

  // A column's pattern joins its own entries and those of its children in the elimination tree.
  std::vector<int> first_child(size, -1);
  std::vector<int> sibling(size, -1);
  std::vector<int> seen(size, -1);
  std::vector<int> column;
  for (int j = 0; j < size; ++j) {
    if (j % 256 == 0) context.check();
    column.clear();
    const auto add = [&](int i) {
      if (i > j && seen[i] != j) column.push_back(i);
      seen[i] = j;
    };
    for (const int other : neighbours[node[j]]) add(position[other]);
    for (int child = first_child[j]; child >= 0; child = sibling[child]) {
      for (int e = start[child]; e < start[child + 1]; ++e) add(row[e]);
    }
    if (length(column) >= std::max(8.0, kDenseShare * (size - j))) break;
    std::sort(column.begin(), column.end());
    if (!column.empty()) sibling[j] = std::exchange(first_child[column.front()], j);
    require_within_limit(static_cast<double>(row.size() + column.size()), limits::kFactorEntries,
                         "The problem's Cholesky factor", "Use fewer constraints");
    row.insert(row.end(), column.begin(), column.end());
    start.push_back(length(row));
    dense_from = j + 1;
  }
}

}  // namespace debiaslp::detail
