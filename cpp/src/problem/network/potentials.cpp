#include "problem/network/potentials.hpp"

namespace debiaslp::detail {
namespace {

constexpr double kRounding = 1e-13;

/// A cycle in a forest of successors, or nothing.
std::vector<int> find_cycle(const std::vector<int>& successor) {
  std::vector<int> walk(successor.size(), -1);
  for (int start = 0; start < length(successor); ++start) {
    int node = start;
    for (; node >= 0 && walk[node] < 0; node = successor[node]) walk[node] = start;
    if (node < 0 || walk[node] != start) continue;
    std::vector<int> cycle{node};
    while (successor[cycle.back()] != node) cycle.push_back(successor[cycle.back()]);
    return cycle;
  }
  return {};
}

/// Subtracts each row's and then each column's least cost.
Vector bipartite_potentials(const Graph& graph) {
  Vector value(graph.nodes(), kInfinity);
  std::fill(value.begin() + graph.tails(), value.end(), -kInfinity);
  const Buffer& cost = graph.cost();
  graph.for_each_arc(
      [&](int arc, int tail, int) { value[tail] = std::min(value[tail], cost[arc]); });
  graph.for_each_arc([&](int arc, int tail, int head) {
    value[head] = std::max(value[head], value[tail] - cost[arc]);
  });
  for (double& potential : value) potential = std::isfinite(potential) ? potential : 0.0;
  return value;
}

}  // namespace

bool Potentials::is_tight(double cost, int tail, int head) const {
  return cost - value[tail] + value[head] <=
         rounding_ + 10 * kRounding * (std::abs(value[tail]) + std::abs(value[head]));
}

// Bellman-Ford, in alternating directions.
void Potentials::relax(const Graph& graph) {
  value.assign(graph.nodes(), 0.0);
  std::vector<int> successor(graph.nodes(), -1);
  const std::vector<Run>& runs = graph.runs();
  for (bool changed = true, forward = true; changed && negative_cycle.empty(); forward = !forward) {
    changed = false;
    for (int index = 0; index < length(runs); ++index) {
      const Run& run = runs[forward ? index : length(runs) - 1 - index];
      for (int k = 0; k < run.length; ++k) {
        const double cost = graph.cost()[run.first + k];
        const double through = cost + value[run.head + k];
        if (through >= value[run.tail] - kRounding * (std::abs(cost) - value[run.tail])) continue;
        value[run.tail] = through;
        successor[run.tail] = run.head + k;
        changed = true;
      }
    }
    if (changed) negative_cycle = find_cycle(successor);
  }
}

// Medians, so that a few huge or tiny costs change nothing.
void Potentials::measure(const Graph& graph) {
  Vector positive;
  Vector least(graph.nodes(), kInfinity);
  graph.for_each_arc([&](int arc, int tail, int head) {
    if (is_tight(graph.cost()[arc], tail, head)) return;
    positive.push_back(graph.cost()[arc] - value[tail] + value[head]);
    least[tail] = std::min(least[tail], positive.back());
  });
  least.erase(std::remove(least.begin(), least.end(), kInfinity), least.end());
  const double largest = max_abs(graph.cost());
  scales.typical = median(std::move(positive), largest > 0.0 ? largest : 1.0);
  scales.fine = std::min(scales.typical, median(least, scales.typical));
  // Where most costs are prohibitive, the median is one of them.
  scales.typical = std::min(scales.typical, 1e6 * scales.fine);
}

Potentials::Potentials(const Graph& graph) {
  if (graph.tails() > 0) {
    value = bipartite_potentials(graph);
  } else {
    relax(graph);
    if (!negative_cycle.empty()) return;
  }
  measure(graph);
  rounding_ = 10 * kRounding * scales.typical;
  std::vector<int> tight_arcs;
  graph.for_each_arc([&](int arc, int tail, int head) {
    if (graph.tails() > 0 || !is_tight(graph.cost()[arc], tail, head)) return;
    tight_.emplace_back(tail, head);
    tight_arcs.push_back(arc);
  });
  groups = strong_components(graph.nodes(), tight_);
  for (int e = 0; e < length(tight_); ++e) {
    if (groups.label[tight_[e].first] == groups.label[tight_[e].second]) {
      free_arcs.push_back(tight_arcs[e]);
    }
  }
}

Vector Potentials::interior(const Graph& graph) const {
  Vector result = value;
  if (graph.tails() > 0) {
    for (int tail = 0; tail < graph.tails(); ++tail) {
      result[tail] -= std::max(0.3 * scales.typical, kRounding * std::abs(value[tail]));
    }
    return result;
  }
  // Tight arcs between groups form no cycle: lower each group by its height above the others.
  const std::vector<int>& group = groups.label;
  Edges descending = tight_;
  std::sort(descending.begin(), descending.end(),
            [&](const auto& a, const auto& b) { return group[a.first] < group[b.first]; });
  std::vector<int> height(groups.count, 0);
  for (const auto& [tail, head] : descending) {
    if (group[tail] == group[head]) continue;
    height[group[tail]] = std::max(height[group[tail]], height[group[head]] + 1);
  }
  double step = scales.typical;
  graph.for_each_arc([&](int arc, int tail, int head) {
    const int climb = height[group[head]] - height[group[tail]];
    const double reduced = graph.cost()[arc] - value[tail] + value[head];
    if (climb > 0) step = std::min(step, 0.5 * reduced / climb);
  });
  for (int node = 0; node < graph.nodes(); ++node) result[node] -= step * height[group[node]];
  return result;
}

}  // namespace debiaslp::detail
