#include "problem/network/potentials.hpp"

#include <cstring>

namespace debiaslp::detail {
namespace {

// As a share of the costs along a path: a few hundred times the rounding of their sum.
constexpr double kRounding = 1e-13;
// Costs are prohibitive beyond a gap of this many powers of two, about a million.
constexpr int kProhibitiveGap = 20;
// Where most costs are prohibitive, their median is one of them. It counts as this many fine ones.
constexpr double kWidestRange = 1e6;
// How far inside the dual a transport starts, as a share of the typical reduced cost.
constexpr double kInteriorDepth = 0.3;

/// The least cost beyond a wide gap, with enough arcs below the gap to offer a choice.
double least_prohibitive_cost(const Graph& graph) {
  constexpr int kExponents = 2048;
  const auto exponent = [](double cost) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &cost, sizeof bits);
    return static_cast<int>(bits >> 52) % kExponents;
  };
  std::vector<int> count(kExponents, 0);
  int profit = 0;
  int least = kExponents;
  for (const double cost : graph.cost()) {
    ++count[exponent(cost)];
    if (cost < 0.0) profit = std::max(profit, exponent(cost));
    if (cost != 0.0) least = std::min(least, exponent(cost));
  }
  for (int at = least, last = least, below = count[0]; at < kExponents; ++at) {
    if (count[at] == 0) continue;
    if (at - last > kProhibitiveGap && at > profit && below >= graph.nodes()) {
      return std::ldexp(1.0, at - 1023);
    }
    below += count[at];
    last = at;
  }
  return kInfinity;
}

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
CostScales Potentials::measure(const Graph& graph, double ceiling) const {
  Vector positive(graph.arcs());
  Vector least(graph.nodes(), kInfinity);
  int count = 0;
  double largest = 0.0;
  double lowest = 0.0;
  double smallest = kInfinity;
  for (const Run run : graph.runs()) {
    double cheapest = least[run.tail];
    for (int k = 0; k < run.length; ++k) {
      const double cost = graph.cost()[run.first + k];
      if (cost >= ceiling) continue;
      largest = std::max(largest, std::abs(cost));
      lowest = std::min(lowest, cost);
      if (cost != 0.0) smallest = std::min(smallest, std::abs(cost));
      if (is_tight(cost, run.tail, run.head + k)) continue;
      const double reduced = positive[count++] = cost - value[run.tail] + value[run.head + k];
      cheapest = std::min(cheapest, reduced);
    }
    least[run.tail] = cheapest;
  }
  positive.resize(count);
  CostScales found{0.0, 0.0, smallest, std::abs(lowest)};
  least.erase(std::remove(least.begin(), least.end(), kInfinity), least.end());
  found.typical = median(std::move(positive), largest > 0.0 ? largest : 1.0);
  found.fine = std::min(found.typical, median(least, found.typical));
  found.typical = std::min(found.typical, kWidestRange * found.fine);
  found.least = std::min(found.least, found.fine);
  return found;
}

Potentials::Potentials(const Graph& graph) {
  if (graph.tails() > 0) {
    value = bipartite_potentials(graph);
  } else {
    relax(graph);
    if (!negative_cycle.empty()) return;
  }
  prohibitive_cost = least_prohibitive_cost(graph);
  scales = measure(graph, kInfinity);
  ordinary_scales = prohibitive_cost < kInfinity ? measure(graph, prohibitive_cost) : scales;
  rounding_ = 10 * kRounding * ordinary_scales.typical;
  std::vector<int> tight_arcs;
  if (graph.tails() > 0) return;
  graph.for_each_arc([&](int arc, int tail, int head) {
    if (!is_tight(graph.cost()[arc], tail, head)) return;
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

Vector Potentials::interior(const Graph& graph, double typical_cost) const {
  Vector result = value;
  if (graph.tails() > 0) {
    for (int tail = 0; tail < graph.tails(); ++tail) {
      result[tail] -= std::max(kInteriorDepth * typical_cost, kRounding * std::abs(value[tail]));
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
  double step = typical_cost;
  graph.for_each_arc([&](int arc, int tail, int head) {
    const int climb = height[group[head]] - height[group[tail]];
    const double reduced = graph.cost()[arc] - value[tail] + value[head];
    if (climb > 0) step = std::min(step, 0.5 * reduced / climb);
  });
  for (int node = 0; node < graph.nodes(); ++node) result[node] -= step * height[group[node]];
  return result;
}

}  // namespace debiaslp::detail
