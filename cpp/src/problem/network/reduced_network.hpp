#pragma once

#include <memory>

#include "linalg/elimination_order.hpp"
#include "problem/network/potentials.hpp"
#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {

/// A transport or flow problem as the user gave it, with the names for its error messages.
struct Network {
  /// One node for each entry of b: its supply is sign · b.
  struct Node {
    int row;  // −1 for the extra node of a capacity
    double sign;
  };
  struct Capacity {
    int node;  // takes in exactly `amount`, from the arc's tail or, as slack, from its head
    int head;
    double amount;
    int arc;  // The slack's is the next.
  };

  Graph graph;
  std::vector<Node> nodes;
  std::vector<Capacity> capacities;
  /// For each arc, its index in x, or −1 for the slack of a capacity.
  std::vector<int> variable;
  int variables = 0;
  int rows = 0;

  bool is_transport() const { return graph.tails() > 0; }

  /// Calls visit(node, row, sign) for each node that is an entry of b.
  template <class Visit>
  void for_each_row(const Visit& visit) const {
    for (int node = 0; node < length(nodes) - length(capacities); ++node) {
      visit(node, nodes[node].row, nodes[node].sign);
    }
  }
};

/// A network without free cycles, on which the penalized program would have no minimum: the nodes
/// of each are merged, and the arcs on it are routed afterwards.
class ReducedNetwork {
 public:
  /// What the barrier method needs to know of the costs.
  struct Pricing {
    CostScales scales;
    Vector interior_dual;
  };

  /// Throws UnboundedError for a negative cycle.
  ReducedNetwork(Network network, Context& context);

  const std::vector<int>& free_variables() const { return free_variables_; }
  bool is_merged() const { return !is_penalized.empty(); }
  const Network& network() const { return network_; }
  /// The merged graph, and the index in x of each of its arcs.
  const Graph& graph() const { return is_merged() ? merged_ : network_.graph; }
  const std::vector<int>& variable() const {
    return is_merged() ? merged_variable_ : network_.variable;
  }
  /// The merged node of each node of the network.
  const std::vector<int>& group() const { return group_; }

  /// If it is merged: the network's arc for each of the merged graph's.
  const std::vector<int>& network_arcs() const { return network_arc_; }
  /// For the variables of some arcs, which are in the network's order. False if in doubt.
  bool are_consecutive(const int* variables, int count) const {
    return variables_ascend && variables[count - 1] - variables[0] == count - 1;
  }
  bool is_free(int arc) const { return is_merged() && !is_penalized[arc]; }

  /// Fills in the free arcs of x, given all the others. An empty b is zero.
  void route_free_arcs(View<double> b, Vector& x) const;
  void lift_dual(View<double> merged_dual, Vector& dual) const;

  /// For each of the network's arcs, whether it is in the merged graph; empty if all are.
  Mask is_penalized;
  double prohibitive_cost = kInfinity;
  Pricing all_arcs;
  Pricing ordinary_arcs;
  /// These two are by the network's own nodes.
  Vector feasible_dual;
  Components components;
  /// Every balanced b is feasible, with a positive solution on its non-empty cells.
  bool complete = false;
  /// Every arc has a variable, and a later arc has a later one.
  bool variables_ascend = false;
  std::shared_ptr<const EliminationOrder> order;

 private:
  struct Arc {
    int variable;
    int tail;
    int head;
  };

  void merge(const Potentials& potentials);
  void plan_routes(const std::vector<Arc>& free_arcs);

  Network network_;
  Graph merged_;
  std::vector<int> merged_variable_;
  std::vector<int> network_arc_;
  std::vector<int> group_;
  Vector offset_;  // a node's potential, relative to its group's
  std::vector<int> free_variables_;
  std::vector<Arc> touching_;  // the other arcs at merged nodes
  // Surpluses travel to the first node of their group, and deficits are served from it.
  std::vector<Arc> inward_;
  std::vector<Arc> outward_;
};

}  // namespace debiaslp::detail
