#include "solver/network/cheapest_arcs.hpp"

#include <numeric>
#include <optional>

namespace debiaslp::detail {
namespace {

constexpr int kPricedBlocksPerCheck = 1024;  // well under a millisecond of work
// As a share of the fine cost, and far above rounding. It breaks ties
// irregularly, so that they do not all go to the first nodes.
constexpr double kTieBreak = 1e-5;
// The same as a share of the reduced cost itself, whose rounding may swallow the first.
constexpr double kRelativeTieBreak = 1e-9;

/// The most that is added to a reduced cost to make its rank.
double tie_width(double s, double fine_cost) {
  return kTieBreak * fine_cost + kRelativeTieBreak * std::abs(s);
}

double tie_break(int arc) { return (static_cast<unsigned>(arc) * 2654435761U) * 0x1p-32; }

/// The few least ranks of each node's arcs so far.
class Ranking {
 public:
  Ranking(int nodes, int per_node, double ceiling)
      : limit(nodes, ceiling),
        per_node_(per_node),
        least_(static_cast<std::size_t>(nodes) * per_node, kInfinity) {}

  void offer(int node, double rank) {
    if (rank <= limit[node]) insert(node, rank);
  }

  void insert(int node, double rank) {
    double* own = least_.data() + static_cast<std::ptrdiff_t>(node) * per_node_;
    for (int k = per_node_ - 1; k > 0; --k) own[k] = std::min(own[k], std::max(own[k - 1], rank));
    own[0] = std::min(own[0], rank);
    limit[node] = std::min(limit[node], own[per_node_ - 1]);
  }

  /// No arc of a higher rank is among the node's best.
  Vector limit;

 private:
  int per_node_;
  Vector least_;
};

/// Splits each node's arcs into groups. The least reduced costs of the groups belong to different
/// arcs, so they limit the node's best arcs closely, and few are then ranked one by one.
void limit_by_groups(const Graph& graph, View<double> potential, int per_node, double fine_cost,
                     Ranking& by_tail, Ranking& by_head) {
  const int nodes = graph.nodes();
  const int groups = strips_for(per_node + per_node / 2) * kStrip;
  const auto lower_minima = kernels().lower_minima;
  Vector of_tails(static_cast<std::size_t>(groups) * nodes, kInfinity);  // node after node
  Vector of_heads = of_tails;                                            // group after group
  for (const Run& run : graph.runs()) {
    lower_minima(graph.cost().data() + run.first, &potential[run.head], potential[run.tail],
                 run.length, groups, &of_tails[static_cast<std::size_t>(run.tail) * groups],
                 &of_heads[static_cast<std::size_t>(run.tail % groups) * nodes + run.head]);
  }
  Ranking leaving(nodes, per_node, kInfinity);
  Ranking entering(nodes, per_node, kInfinity);
  for (int group = 0; group < groups; ++group) {
    for (int node = 0; node < (graph.tails() > 0 ? graph.tails() : nodes); ++node) {
      leaving.insert(node, of_tails[static_cast<std::size_t>(node) * groups + group]);
    }
    for (int node = graph.tails(); node < nodes; ++node) {
      entering.insert(node, of_heads[static_cast<std::size_t>(group) * nodes + node]);
    }
  }
  const auto lower = [fine_cost](double& limit, double s) {
    limit = std::min(limit, s + tie_width(s, fine_cost));
  };
  for (int node = 0; node < nodes; ++node) {
    lower(by_tail.limit[node], leaving.limit[node]);
    lower(by_head.limit[node], entering.limit[node]);
  }
}

}  // namespace

std::vector<Arc> cheapest_arcs(const Graph& graph, View<double> potential, int per_node,
                               double fine_cost, double ceiling, View<int> skipped,
                               Context& context, bool each_way) {
  Ranking by_tail(graph.nodes(), per_node, ceiling);
  std::optional<Ranking> separate;
  Ranking& by_head = each_way ? separate.emplace(graph.nodes(), per_node, ceiling) : by_tail;
  if (skipped.empty() && length(graph.runs()) * kStrip < graph.arcs()) {
    limit_by_groups(graph, potential, per_node, fine_cost, by_tail, by_head);
  }
  const auto is_wanted = [&](const Arc& arc) {
    return arc.cost <= std::max(by_tail.limit[arc.tail], by_head.limit[arc.head]);
  };
  const auto find_below = kernels().find_below;
  const int* next_skipped = skipped.begin();
  std::vector<Arc> found;  // with their ranks for costs
  for (int block = 0; block < blocks_for(graph.arcs()); ++block) {
    if (block % kPricedBlocksPerCheck == 0) context.check();
    for (const Run& run : graph.runs_of_block(block)) {
      const double* cost = graph.cost().data() + run.first;
      const double own = potential[run.tail];
      int below[kBlock];
      const int count = find_below(cost, &potential[run.head], own, &by_head.limit[run.head],
                                   by_tail.limit[run.tail], run.length, below);
      for (const int k : View<int>(below, count)) {
        Arc arc{run.first + k, run.tail, run.head + k, cost[k] + potential[run.head + k] - own};
        arc.cost += tie_width(arc.cost, fine_cost) * tie_break(arc.index);
        while (next_skipped != skipped.end() && *next_skipped < arc.index) ++next_skipped;
        const bool is_skipped = next_skipped != skipped.end() && *next_skipped == arc.index;
        if (is_skipped || arc.head == arc.tail || !is_wanted(arc)) continue;
        by_tail.offer(arc.tail, arc.cost);
        by_head.offer(arc.head, arc.cost);
        found.push_back(arc);
      }
    }
  }
  found.erase(std::remove_if(found.begin(), found.end(), std::not_fn(is_wanted)), found.end());
  for (Arc& arc : found) arc.cost = graph.cost()[arc.index];
  return found;
}

}  // namespace debiaslp::detail
