#pragma once

#include "newton/graph.hpp"
#include "solver/network/cost_scales.hpp"

namespace debiaslp::detail {

/// Node potentials λ with reduced costs c − λ_tail + λ_head ≥ 0, and what they show.
struct Potentials {
  explicit Potentials(const Graph& graph);

  Vector value;
  /// If not empty, the nodes of a cycle of negative cost; then nothing else is valid.
  std::vector<int> negative_cycle;
  /// The arcs on cycles of zero cost, and the groups of nodes that they join.
  std::vector<int> free_arcs;
  Components groups;
  /// Costs from this up dwarf all the others; infinite if there is no such gap.
  double prohibitive_cost = kInfinity;
  /// With those arcs, and without.
  CostScales scales;
  CostScales ordinary_scales;

  /// Potentials under which every arc between two groups has a positive reduced cost.
  Vector interior(const Graph& graph, double typical_cost) const;

 private:
  bool is_tight(double cost, int tail, int head) const;
  void relax(const Graph& graph);
  CostScales measure(const Graph& graph, double ceiling) const;

  double rounding_ = 0.0;
  Edges tight_;
};

}  // namespace debiaslp::detail
