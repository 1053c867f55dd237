#pragma once

#include "newton/network_constraints.hpp"

namespace debiaslp::detail {

/// The Laplacian of a sparse graph that is factored only a few dozen times.
///
/// Eliminating a node replaces its star of edges by a mesh between its neighbours. Nodes with few
/// neighbours go first, one by one, which takes little preparation and subtracts nothing. The core
/// that is left has a Cholesky factorization.
class StarMeshLaplacian {
 public:
  /// Edges may repeat, in either direction, but none may be a loop.
  void attach(int nodes, const Edges& edges, Context& context);
  /// Until this is called, each attach tries the last one's order first, and so depends on it.
  void forget() { core_order_.clear(); }
  /// One weight for each edge.
  void factor(const double* weight, Context& context);
  /// As Constraints::solve.
  void solve(double* rhs);

  int core_nodes() const { return length(core_nodes_); }

 private:
  /// Consecutive eliminations of nodes that have the same number of neighbours.
  struct Batch {
    int degree;
    int count;
  };
  class Mesh;

  void eliminate_small_stars(Mesh& mesh, Context& context);
  void attach_core(const Mesh& mesh, Context& context);
  OrderProposal earlier_order(const std::vector<int>& position) const;

  // In the order of elimination. Each pivot has a slot for each neighbour, and the core's edges
  // have the last slots.
  std::vector<Batch> batches_;
  std::vector<int> pivot_;
  std::vector<int> neighbour_;  // by slot
  std::vector<int> mesh_slot_;  // for each pair of a pivot's neighbours
  std::vector<int> edge_slot_;
  Vector weight_;  // by slot; after factor(), a pivot's are shares of their total
  Vector inverse_total_;

  std::vector<int> core_nodes_;
  std::vector<int> core_order_;  // the same nodes as they are eliminated; empty for a dense core
  double core_work_ = 0.0;
  Graph core_graph_;
  NetworkConstraints core_;
  Vector core_rhs_;
};

}  // namespace debiaslp::detail
