#pragma once

#include "newton/graph.hpp"

namespace debiaslp::detail {

/// The sizes of a graph's reduced costs; see StandardForm.
struct CostScales {
  double typical = 1.0;
  double fine = 1.0;
};

/// Node potentials λ with reduced costs c − λ_tail + λ_head ≥ 0, and what they show.
struct Potentials {
  explicit Potentials(const Graph& graph);

  Vector value;
  /// If not empty, the nodes of a cycle of negative cost; then nothing else is valid.
  std::vector<int> negative_cycle;
  /// The arcs on cycles of zero cost, and the groups of nodes that they join.
  std::vector<int> free_arcs;
  Components groups;
  CostScales scales;

  /// Potentials under which every arc between two groups has a positive reduced cost.
  Vector interior(const Graph& graph) const;

 private:
  bool is_tight(double cost, int tail, int head) const;
  void relax(const Graph& graph);
  void measure(const Graph& graph);

  double rounding_ = 0.0;
  Edges tight_;
};

}  // namespace debiaslp::detail
