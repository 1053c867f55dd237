#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

#include "linalg/ordering.hpp"
#include "support/buffer.hpp"

namespace debiaslp::detail {

std::vector<int> minimum_degree_order(const Neighbours& neighbours) {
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

}  // namespace debiaslp::detail
