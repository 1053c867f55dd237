// NetworkBackend's answer where b has moved too little to change the start's tree. The start's dual
// has been certified, and stays feasible whatever b is. So flows that are positive are optimal.
#include "problem/network/network_backend.hpp"

namespace debiaslp::detail {
namespace {

// Beside the supplies that meet in it, a smaller flow may be their rounding, or have few digits.
constexpr double kClearFlow = 1e-6;

}  // namespace

bool NetworkBackend::follow_start(View<double> b, SparseVector& x) {
  if (!start_ || !network_.capacities.empty()) return false;
  const SpanningTree& tree = start_->tree;
  subtrees_.resize(tree.root());
  network_.for_each_row(
      [&](int node, int row, double sign) { subtrees_[node] = {sign * b[row], std::abs(b[row])}; });
  x.resize(tree.root());
  int count = 0;
  for (auto node = start_->preorder.rbegin(); *node != tree.root(); ++node) {
    const SpanningTree::Node& own = tree[*node];
    const auto [supply, size] = subtrees_[*node];
    if (own.arc < 0) {
      if (!(std::abs(supply) <= kFlowRounding * size)) return false;
      continue;
    }
    const double flow = own.upward ? supply : -supply;
    if (!(flow > kClearFlow * size)) return false;
    x[count].index = network_.variable[own.arc];
    x[count++].value = flow;
    subtrees_[own.parent].supply += supply;
    subtrees_[own.parent].size += size;
  }
  x.resize(count);
  return true;
}

}  // namespace debiaslp::detail
