#pragma once

#include <cstdint>

#include "newton/graph.hpp"

namespace debiaslp::detail {

/// The primal network simplex method, for uncapacitated graphs without negative cycles.
///
/// Flows are integers, so degenerate pivots are exact. Prices within rounding of each other count
/// as tied, so the same vertex comes out in any unit of cost.
class NetworkSimplex {
 public:
  struct Flow {
    int arc;
    int tail;
    int head;
    double amount;
  };

  /// False if no flow has outflow − inflow = b. `typical_cost` sets the scale of rounding.
  /// With `resume`, it starts from the tree of the last call, which was on the same graph.
  bool solve(const Graph& graph, View<double> b, double typical_cost, bool resume,
             Context& context);

  /// The arcs with positive flow.
  const std::vector<Flow>& flows() const { return flows_; }
  /// λ with c − (λ_tail − λ_head) ≥ 0.
  View<double> potentials() const { return {potential_.data(), potential_.size() - 1}; }
  /// True if the arc's reduced cost is zero, up to rounding.
  bool is_tight(int arc, int tail, int head) const;
  /// After a failure: the nodes whose supply or demand is left over.
  std::vector<int> stranded_nodes() const;
  int pivots() const { return pivots_; }

 private:
  /// A node of the spanning tree, with the arc to its parent.
  struct Node {
    std::int64_t flow;
    double rise;  // potential − the parent's
    int parent;
    int arc;       // −1 if artificial
    int size;      // of the subtree
    int position;  // in order_
    bool upward;   // the arc leads to the parent
  };

  void plant();
  void carry(View<double> b);
  void regroup();
  bool find_entering(Flow& entering);
  void pivot(const Flow& entering);
  void move_subtree(int first, int last, int new_parent, Node link, int apex);
  void update_potentials(int position, int count);
  bool forgive_rounding();

  const Graph* graph_ = nullptr;
  std::vector<Node> tree_;  // the artificial root comes last
  std::vector<int> order_;  // preorder: a subtree is a range
  std::vector<int> moved_;
  Vector potential_;
  Vector padded_potential_;  // plus its rounding error
  std::vector<Flow> flows_;
  double unit_ = 1.0;
  double prohibitive_ = 0.0;
  double slack_ = 0.0;
  int next_run_ = 0;
  int block_arcs_ = 0;
  int pivots_ = 0;
};

}  // namespace debiaslp::detail
