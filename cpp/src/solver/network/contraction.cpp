// Noise seldom empties an arc of large flow. Held in the tree, such arcs join the nodes in rigid
// clusters, and a pivot among the clusters costs a fraction of one among the nodes. The clusters'
// optimal tree is dual feasible for the nodes too, and leaves them few pivots. Many clusters are
// contracted in their turn.
#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {
namespace {

// With fewer nodes, the way to the clusters and back costs what it saves.
constexpr int kLeastContractedNodes = 4096;
// The share of the tree's arcs that may leave. With fewer, too many of the others turn negative.
constexpr double kLooseShare = 0.4;
// Arcs without flow are all loose, and may leave more clusters than are worth it.
constexpr double kMostClusters = 0.6;

/// Of the arc above each node. The flow above a larger subtree is noisier, and its pivots dearer.
Vector firmness_of(const SpanningTree& tree) {
  Vector firmness(tree.root());
  for (int node = 0; node < tree.root(); ++node) {
    firmness[node] = tree[node].flow / std::sqrt(std::sqrt(tree[node].size));
  }
  return firmness;
}

double firmest_loose(Vector firmness) {
  const auto last = firmness.begin() + static_cast<int>(kLooseShare * length(firmness));
  std::nth_element(firmness.begin(), last, firmness.end());
  // A little above it, so that rounding parts no equal flows.
  return *last * (1.0 + 1e-9);
}

}  // namespace

struct NetworkSimplex::Contraction {
  std::vector<int> cluster;  // of each node
  std::vector<int> top;      // of each cluster
  /// Each pair of clusters has its cheapest arc, at its reduced cost.
  Graph graph;
  std::vector<int> origin;  // the index of each among the nodes' arcs
  Vector zeros;
  std::optional<Start> start;
};

std::shared_ptr<const NetworkSimplex::Contraction> NetworkSimplex::contract(
    SpanningTree& tree) const {
  return contract(tree, firmness_of(tree));
}

std::shared_ptr<const NetworkSimplex::Contraction> NetworkSimplex::contract(
    SpanningTree& tree, const Vector& firmness) const {
  // Beside huge potentials, reduced costs in doubles would lose the cheap arcs.
  if (graph_.nodes() < kLeastContractedNodes || max_abs(potentials()) > tied_potential_)
    return nullptr;
  const auto result = std::make_shared<Contraction>();
  std::vector<int>& cluster = result->cluster;
  cluster.resize(graph_.nodes());
  std::vector<SpanningTree::Top> tops;
  const double limit = firmest_loose(firmness);
  for (const int node : tree.collect(tree.root())) {
    if (node == tree.root()) continue;
    if (tree[node].arc >= 0 && firmness[node] > limit) {
      cluster[node] = cluster[tree[node].parent];
      continue;
    }
    cluster[node] = length(result->top);
    result->top.push_back(node);
    if (tree[node].arc < 0) tops.push_back({cluster[node], 0.0});
  }
  const int clusters = length(result->top);
  if (clusters > kMostClusters * graph_.nodes()) return nullptr;

  std::vector<Arc> origin;
  graph_.for_each_arc([&](int arc, int tail, int head) {
    if (cluster[tail] != cluster[head]) origin.push_back({arc, tail, head, graph_.cost()[arc]});
  });
  const auto ends = [&](const Arc& arc) { return std::pair(cluster[arc.tail], cluster[arc.head]); };
  std::sort(origin.begin(), origin.end(), [&](const Arc& a, const Arc& b) {
    return std::pair(ends(a), a.index) < std::pair(ends(b), b.index);
  });
  result->graph.reset(clusters);
  std::vector<Arc> loose;
  for (int at = 0; at < length(origin);) {
    Arc best = origin[at];
    for (++at; at < length(origin) && ends(origin[at]) == ends(best); ++at) {
      const Arc& arc = origin[at];
      const bool is_cheaper = reduced_cost(arc) + margin(arc) + margin(best) < reduced_cost(best);
      if (tree.holds(arc) || (is_cheaper && !tree.holds(best))) best = arc;
    }
    const auto [tail, head] = ends(best);
    const bool is_free = tree.holds(best) || is_tight(best.index, best.tail, best.head);
    result->graph.add_arc(tail, head, is_free ? 0.0 : reduced_cost(best));
    if (tree.holds(best)) loose.push_back({length(result->origin), tail, head, 0.0});
    result->origin.push_back(best.index);
  }
  result->origin.shrink_to_fit();
  result->top.shrink_to_fit();
  result->graph.shrink_to_fit();

  SpanningTree coarse;
  coarse.grow(clusters, loose, tops);
  result->zeros.assign(clusters, 0.0);
  NetworkSimplex inner(result->graph, scales_, result->zeros);
  inner.tree_ = coarse;
  Start& start = result->start.emplace(std::move(coarse), result->graph, scales_.fine);
  start.has_narrow_cuts = ShortLists::holds_all(result->graph);
  Vector of_tops;
  for (const int node : result->top) of_tops.push_back(firmness[node]);
  if (start.has_narrow_cuts) start.contraction = inner.contract(start.tree, of_tops);
  return result;
}

/// Replaces the start's tree by the clusters' optimal one. False if they have none.
bool NetworkSimplex::solve_clusters(const Contraction& contraction, Context& context) {
  const int clusters = contraction.graph.nodes();
  Supplies merged{std::vector<Wide>(clusters), Vector(clusters, 0.0)};
  for (int node = 0; node < graph_.nodes(); ++node) {
    merged.amount[contraction.cluster[node]] += supplies_->amount[node];
    merged.size[contraction.cluster[node]] += supplies_->size[node];
  }
  NetworkSimplex coarse(contraction.graph, scales_, contraction.zeros);
  coarse.supplies_ = &merged;
  const Status status = coarse.solve_warm(*contraction.start, context);
  coarse.release_scratch();
  shortcuts_.near_tight_pivots += coarse.shortcuts_.near_tight_pivots;
  shortcuts_.cluster_pivots = coarse.pivots_;
  shortcuts_.contractions = 1 + coarse.shortcuts_.contractions;
  pivots_ += coarse.pivots_;
  most_pivots_ += coarse.pivots_;
  if (status != Status::kDone) return false;

  std::vector<Arc> arcs;
  arcs.reserve(graph_.nodes());
  for (int node = 0; node < graph_.nodes(); ++node) {
    if (contraction.top[contraction.cluster[node]] != node) arcs.push_back(tree_.arc_above(node));
  }
  std::vector<SpanningTree::Top> tops;
  for (int cluster = 0; cluster < clusters; ++cluster) {
    if (const int arc = coarse.tree_[cluster].arc; arc >= 0) {
      arcs.push_back(graph_.arc(contraction.origin[arc]));
    } else {
      const int node = contraction.top[cluster];
      tops.push_back({node, potentials()[node] + coarse.potentials()[cluster]});
    }
  }
  tree_.grow(graph_.nodes(), arcs, tops);
  return true;
}

}  // namespace debiaslp::detail
