#include "solver/network/short_list.hpp"

namespace debiaslp::detail {
namespace {

using Bundle = ShortList::Bundle;

// Enough to hold nearly every arc that mild noise brings into the basis.
constexpr int kShortArcsPerNode = 8;
// For noise as large as the supplies. Any more cost the dual method what they save the primal.
constexpr int kLongerArcsPerNode = 24;
// In a smaller graph, a pass over all the arcs costs little more than one over that list.
constexpr double kLeastArcsPerNodeForLonger = 64.0;

ShortList::Adjacency bundle_by_end(const std::vector<Arc>& arcs, int nodes, bool by_tail) {
  std::vector<int> left(nodes, 0);
  for (const Arc& arc : arcs) ++left[by_tail ? arc.tail : arc.head];
  ShortList::Adjacency side;
  side.start.assign(nodes + 1, 0);
  for (int node = 0; node < nodes; ++node) {
    side.start[node + 1] = side.start[node] + (left[node] + Bundle::kSize - 1) / Bundle::kSize;
  }
  side.bundles.resize(side.start.back());
  side.index.assign(side.bundles.size() * Bundle::kSize, -1);
  for (const Arc& arc : arcs) {
    const int node = by_tail ? arc.tail : arc.head;
    const int end = Bundle::kSize * side.start[node + 1];
    for (int at = Bundle::kSize * side.start[node] + --left[node]; at < end && side.index[at] < 0;
         ++at) {
      Bundle& bundle = side.bundles[at / Bundle::kSize];
      bundle.cost[at % Bundle::kSize] = arc.cost;
      bundle.other[at % Bundle::kSize] = by_tail ? arc.head : arc.tail;
      side.index[at] = arc.index;
    }
  }
  return side;
}

}  // namespace

ShortList::ShortList(std::vector<Arc> given, const Graph& graph)
    : is_whole(length(given) == graph.arcs() && ShortLists::holds_all(graph)),
      leaving(bundle_by_end(given, graph.nodes(), true)),
      entering(bundle_by_end(given, graph.nodes(), false)) {
  if (!is_whole) arcs = std::move(given);
}

std::vector<Arc> short_arcs(const Graph& graph, View<double> potential, double fine_cost,
                            bool longer, Context& context) {
  if (!ShortLists::holds_all(graph)) {
    return cheapest_arcs(graph, potential, longer ? kLongerArcsPerNode : kShortArcsPerNode,
                         fine_cost, kInfinity, {}, context, graph.tails() == 0);
  }
  std::vector<Arc> arcs;
  arcs.reserve(graph.arcs());
  graph.for_each_arc(
      [&](int arc, int tail, int head) { arcs.push_back({arc, tail, head, graph.cost()[arc]}); });
  return arcs;
}

bool ShortLists::holds_all(const Graph& graph) {
  return graph.arcs() <= kShortArcsPerNode * static_cast<double>(graph.nodes());
}

bool ShortLists::has_longer(const Graph& graph) {
  return graph.arcs() > kLeastArcsPerNodeForLonger * graph.nodes();
}

const ShortList& ShortLists::get(bool longer, Context& context) const {
  const std::lock_guard<std::mutex> lock(mutex_);
  std::optional<ShortList>& list = longer ? longer_ : shorter_;
  if (!list) list.emplace(short_arcs(graph_, potential_, fine_cost_, longer, context), graph_);
  return *list;
}

template <bool kOutwards>
Arc CutSearch::search(const ShortList::Adjacency& list, View<int> side, double tie,
                      double* potential) {
  constexpr double kSign = kOutwards ? 1.0 : -1.0;
  // An infinite potential hides the arcs within the side. Half of a transport's nodes have no arcs
  // this way, in no order that a branch could predict.
  int count = 0;
  double* saved = saved_potential_.data();
  int* members = members_.data();
  for (int at = 0; at < length(side); ++at) {
    const int node = side[at];
    saved[at] = std::exchange(potential[node], kSign * kInfinity);
    members[count] = at;
    count += static_cast<int>(list.start[node] < list.start[node + 1]);
  }
  const Bundle* bundles = list.bundles.data();
  const auto price = [&](int bundle, int k) {
    return bundles[bundle].cost[k] + kSign * potential[bundles[bundle].other[k]];
  };
  double least = kInfinity;
  int best = -1;
  int best_node = -1;
  for (const int at : View<int>(members, count)) {
    const int node = side[at];
    const double own = kSign * saved[at];
    double lowest = kInfinity;
    for (int b = list.start[node]; b < list.start[node + 1]; ++b) {
      lowest = std::min(
          lowest, std::min(std::min(price(b, 0), price(b, 1)), std::min(price(b, 2), price(b, 3))));
    }
    if (!(lowest < least + own)) continue;
    best = Bundle::kSize * list.start[node];
    while (price(best / Bundle::kSize, best % Bundle::kSize) > lowest + tie) ++best;
    best_node = node;
    least = lowest - tie - own;
  }
  for (int at = 0; at < length(side); ++at) potential[side[at]] = saved[at];
  if (best < 0) return {-1, 0, 0, 0.0};
  const Bundle& bundle = bundles[best / Bundle::kSize];
  const int other = bundle.other[best % Bundle::kSize];
  return {list.index[best], kOutwards ? best_node : other, kOutwards ? other : best_node,
          bundle.cost[best % Bundle::kSize]};
}

Arc CutSearch::cheapest(const ShortList& list, View<int> side, bool outwards, double tie,
                        double* potential) {
  saved_potential_.resize(list.leaving.start.size());
  members_.resize(list.leaving.start.size());
  return outwards ? search<true>(list.leaving, side, tie, potential)
                  : search<false>(list.entering, side, tie, potential);
}

}  // namespace debiaslp::detail
