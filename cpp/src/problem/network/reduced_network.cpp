#include "problem/network/reduced_network.hpp"

#include <numeric>

#include "newton/network_constraints.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

bool is_complete(const Graph& graph) {
  const double tails = graph.tails();
  if (tails > 0) return graph.arcs() == tails * (graph.nodes() - tails);
  // Strongly connected: any supply reaches any demand, and every arc lies on a cycle.
  Edges edges;
  edges.reserve(graph.arcs());
  graph.for_each_arc([&](int /*arc*/, int tail, int head) { edges.emplace_back(tail, head); });
  return strong_components(graph.nodes(), edges).count <= 1;
}

}  // namespace

ReducedNetwork::ReducedNetwork(Network network, Context& context)
    : network_(std::move(network)), group_(network_.nodes.size()), offset_(group_.size(), 0.0) {
  const Potentials potentials(network_.graph);
  if (!potentials.negative_cycle.empty()) {
    throw UnboundedError(
        text("cost has a negative cycle through the nodes ", listing(potentials.negative_cycle),
             ", so the total has no minimum. Raise those costs or cap those arcs."),
        potentials.negative_cycle);
  }
  std::iota(group_.begin(), group_.end(), 0);
  if (!potentials.free_arcs.empty()) merge(potentials);
  const auto pricing = [&](const CostScales& scales) {
    Pricing result{scales, Vector(graph().nodes())};
    const Vector interior = potentials.interior(network_.graph, scales.typical);
    for (int node = 0; node < length(group_); ++node) {
      result.interior_dual[group_[node]] = interior[node] - offset_[node];
    }
    return result;
  };
  prohibitive_cost = potentials.prohibitive_cost;
  all_arcs = pricing(potentials.scales);
  ordinary_arcs = prohibitive_cost < kInfinity ? pricing(potentials.ordinary_scales) : all_arcs;
  feasible_dual = potentials.value;
  components = weak_components(network_.graph);
  complete = is_complete(graph());
  variables_ascend = network_.capacities.empty() &&
                     std::is_sorted(network_.variable.begin(), network_.variable.end());
  order = NetworkConstraints::sparse_order(graph(), context);
}

void ReducedNetwork::merge(const Potentials& potentials) {
  const int nodes = length(group_);
  std::vector<int> first(potentials.groups.count, -1);
  std::vector<int> members;
  for (int node = 0; node < nodes; ++node) {
    int& root = first[potentials.groups.label[node]];
    if (root < 0) {
      root = node;
      group_[node] = length(members);
      members.push_back(0);
    }
    group_[node] = group_[root];
    offset_[node] = potentials.value[node] - potentials.value[root];
    ++members[group_[node]];
  }

  merged_.reset(length(members));
  is_penalized.assign(network_.graph.arcs(), 0);
  std::vector<Arc> free_arcs;
  auto next_free = potentials.free_arcs.begin();
  network_.graph.for_each_arc([&](int arc, int tail, int head) {
    const int variable = network_.variable[arc];
    if (next_free != potentials.free_arcs.end() && *next_free == arc) {
      ++next_free;
      free_arcs.push_back({variable, tail, head});
      free_variables_.push_back(variable);
      return;
    }
    merged_.add_arc(group_[tail], group_[head],
                    network_.graph.cost()[arc] - offset_[tail] + offset_[head]);
    merged_variable_.push_back(variable);
    network_arc_.push_back(arc);
    is_penalized[arc] = 1;
    // The flow on a capacitated arc ends at the arc's own head.
    if (const int extra = head - (nodes - length(network_.capacities)); extra >= 0) {
      head = network_.capacities[extra].head;
    }
    if (variable >= 0 && (members[group_[tail]] > 1 || members[group_[head]] > 1)) {
      touching_.push_back({variable, tail, head});
    }
  });
  plan_routes(free_arcs);
}

/// Breadth-first trees to and from the first node of each group.
void ReducedNetwork::plan_routes(const std::vector<Arc>& free_arcs) {
  const int nodes = length(group_);
  for (const bool inward : {true, false}) {
    std::vector<std::vector<Arc>> from(nodes);
    for (const Arc& arc : free_arcs) from[inward ? arc.head : arc.tail].push_back(arc);
    std::vector<Arc>& tree = inward ? inward_ : outward_;
    Mask reached(nodes, 0);
    std::vector<int> queue;
    for (int root = 0; root < nodes; ++root) {
      if (std::exchange(reached[root], 1)) continue;
      queue.assign(1, root);
      for (int at = 0; at < length(queue); ++at) {
        for (const Arc& arc : from[queue[at]]) {
          const int next = inward ? arc.tail : arc.head;
          if (std::exchange(reached[next], 1)) continue;
          tree.push_back(arc);
          queue.push_back(next);
        }
      }
    }
    std::reverse(tree.begin(), tree.end());
  }
}

void ReducedNetwork::route_free_arcs(View<double> b, Vector& x) const {
  if (!is_merged()) return;
  for (const int variable : free_variables_) x[variable] = 0.0;
  Vector surplus(group_.size(), 0.0);
  if (!b.empty()) {
    network_.for_each_row([&](int node, int row, double sign) { surplus[node] = sign * b[row]; });
  }
  for (const Arc& arc : touching_) {
    surplus[arc.tail] -= x[arc.variable];
    surplus[arc.head] += x[arc.variable];
  }
  Vector deficit(surplus.size());
  for (int node = 0; node < length(surplus); ++node) {
    deficit[node] = std::max(-surplus[node], 0.0);
    surplus[node] = std::max(surplus[node], 0.0);
  }
  for (const Arc& arc : inward_) {
    x[arc.variable] += surplus[arc.tail];
    surplus[arc.head] += surplus[arc.tail];
  }
  for (const Arc& arc : outward_) {
    x[arc.variable] += deficit[arc.head];
    deficit[arc.tail] += deficit[arc.head];
  }
}

void ReducedNetwork::lift_dual(View<double> merged_dual, Vector& dual) const {
  dual.assign(network_.rows, 0.0);
  for (int node = 0; node < length(group_); ++node) {
    const Network::Node& own = network_.nodes[node];
    if (own.row >= 0) dual[own.row] = own.sign * (merged_dual[group_[node]] + offset_[node]);
  }
}

}  // namespace debiaslp::detail
