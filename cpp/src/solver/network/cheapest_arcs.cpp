#include "solver/network/cheapest_arcs.hpp"

#include <numeric>
#include <optional>

namespace debiaslp::detail {
namespace {

// Arcs that one vector pass accepts or rejects together.
constexpr int kChunk = 32;
// In a scattered order, the limits fall quickly even where nearby nodes have nearby numbers.
constexpr int kStride = 31;
// As a share of the fine cost, and far above rounding. It breaks ties
// irregularly, so that they do not all go to the first nodes.
constexpr double kTieBreak = 1e-5;

double tie_break(int arc) { return (static_cast<unsigned>(arc) * 2654435761U) * 0x1p-32; }

/// The best few arcs of each node so far.
class Ranking {
 public:
  Ranking(View<double> potential, int per_node, double ceiling)
      : limit(potential.size(), ceiling),
        potential_less_limit(potential.begin(), potential.end()),
        potential_(potential),
        per_node_(per_node),
        best_(potential.size() * per_node, Arc{-1, 0, 0, ceiling}) {
    for (double& value : potential_less_limit) value -= ceiling;
  }

  /// The arc's cost field holds its rank.
  void offer(int node, const Arc& arc) {
    if (arc.cost >= limit[node]) return;
    Arc* own = best_.data() + static_cast<std::ptrdiff_t>(node) * per_node_;
    int at = per_node_ - 1;
    for (; at > 0 && own[at - 1].cost > arc.cost; --at) own[at] = own[at - 1];
    own[at] = arc;
    limit[node] = own[per_node_ - 1].cost;
    potential_less_limit[node] = potential_[node] - limit[node];
  }

  void append(const Ranking& other) {
    best_.insert(best_.end(), other.best_.begin(), other.best_.end());
  }

  std::vector<Arc> take(const Graph& graph) {
    const auto is_empty = [](const Arc& arc) { return arc.index < 0; };
    best_.erase(std::remove_if(best_.begin(), best_.end(), is_empty), best_.end());
    std::sort(best_.begin(), best_.end(),
              [](const Arc& a, const Arc& b) { return a.index < b.index; });
    const auto same = [](const Arc& a, const Arc& b) { return a.index == b.index; };
    best_.erase(std::unique(best_.begin(), best_.end(), same), best_.end());
    for (Arc& arc : best_) arc.cost = graph.cost()[arc.index];
    return std::move(best_);
  }

  /// An arc interests a node if its reduced cost is below the node's limit.
  Vector limit;
  Vector potential_less_limit;

 private:
  View<double> potential_;
  int per_node_;
  std::vector<Arc> best_;
};

}  // namespace

std::vector<Arc> cheapest_arcs(const Graph& graph, View<double> potential, int per_node,
                               double fine_cost, double ceiling, View<int> skipped,
                               Context& context, bool each_way) {
  Ranking ranking(potential, per_node, ceiling);
  std::optional<Ranking> separate;
  Ranking& by_head = each_way ? separate.emplace(potential, per_node, ceiling) : ranking;
  const Vector& limit = ranking.limit;
  const auto least = kernels().cheapest;
  const std::vector<Run>& runs = graph.runs();
  for (int phase = 0; phase < kStride; ++phase) {
    if (phase % 4 == 3) context.check();
    for (int index = phase; index < length(runs); index += kStride) {
      const Run& run = runs[index];
      const double own = potential[run.tail];
      for (int first = 0; first < run.length; first += kChunk) {
        const int count = std::min(kChunk, run.length - first);
        const int head = run.head + first;
        const double* cost = graph.cost().data() + run.first + first;
        if (least(cost, &potential[head], count) - own >= limit[run.tail] &&
            least(cost, &by_head.potential_less_limit[head], count) >= own) {
          continue;
        }
        for (int k = 0; k < count; ++k) {
          const double s = cost[k] + potential[head + k] - own;
          if (s >= std::max(limit[run.tail], by_head.limit[head + k]) || head + k == run.tail)
            continue;
          const int arc = run.first + first + k;
          if (std::binary_search(skipped.begin(), skipped.end(), arc)) continue;
          const Arc ranked{arc, run.tail, head + k, s + kTieBreak * fine_cost * tie_break(arc)};
          ranking.offer(ranked.tail, ranked);
          by_head.offer(ranked.head, ranked);
        }
      }
    }
  }
  if (separate) ranking.append(*separate);
  return ranking.take(graph);
}

ShortList::ShortList(std::vector<Arc> given, int nodes) : arcs(std::move(given)) {
  for (const bool by_tail : {true, false}) {
    Adjacency& side = by_tail ? leaving : entering;
    side.start.assign(nodes + 1, 0);
    for (const Arc& arc : arcs) ++side.start[by_tail ? arc.tail : arc.head];
    std::partial_sum(side.start.begin(), side.start.end(), side.start.begin());
    side.links.resize(arcs.size());
    for (const Arc& arc : arcs) {
      side.links[--side.start[by_tail ? arc.tail : arc.head]] = {
          arc.cost, by_tail ? arc.head : arc.tail, arc.index};
    }
  }
}

}  // namespace debiaslp::detail
