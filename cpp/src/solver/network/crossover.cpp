// NetworkSimplex's way from a point near the optimum to a tree.
#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {

/// The heaviest spanning forest, by Kruskal's rule. It may be infeasible in both senses.
void NetworkSimplex::grow_heaviest_tree(View<double> weight) {
  std::vector<Arc> arcs;
  arcs.reserve(graph_.arcs());
  graph_.for_each_arc(
      [&](int arc, int tail, int head) { arcs.push_back({arc, tail, head, graph_.cost()[arc]}); });
  std::stable_sort(arcs.begin(), arcs.end(),
                   [&](const Arc& a, const Arc& b) { return weight[a.index] > weight[b.index]; });
  DisjointSets joined(graph_.nodes());
  std::vector<Arc> forest;
  for (const Arc& arc : arcs) {
    if (joined.find(arc.tail) == joined.find(arc.head)) continue;
    joined.join(arc.tail, arc.head);
    forest.push_back(arc);
  }
  std::vector<SpanningTree::Top> tops;
  for (int node = 0; node < graph_.nodes(); ++node) {
    if (joined.find(node) == node) tops.push_back({node, 0.0});
  }
  tree_.grow(graph_.nodes(), forest, tops);
}

}  // namespace debiaslp::detail
