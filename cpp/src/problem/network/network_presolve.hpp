#pragma once

#include "linalg/elimination_order.hpp"
#include "problem/model.hpp"
#include "problem/network/potentials.hpp"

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
  };

  Graph graph;
  std::vector<Node> nodes;
  std::vector<Capacity> capacities;
  /// For each arc, its index in x, or −1 for the slack of a capacity.
  std::vector<int> variable;
  int variables = 0;
  int rows = 0;

  bool is_transport() const { return graph.tails() > 0; }
};

/// A network without free cycles, on which the penalized program would have no minimum: the nodes
/// of each are merged, and the arcs on it are routed afterwards.
class NetworkPresolve final : public Presolve {
 public:
  /// Throws UnboundedError for a negative cycle.
  NetworkPresolve(const Model& model, Network network, Context& context);

  const Model& model() const override { return model_; }
  std::unique_ptr<Backend> backend() const override;
  std::vector<int> unbounded_variables() const override { return free_variables_; }

  bool is_merged() const { return !free_variables_.empty(); }
  const Network& network() const { return network_; }
  /// The merged graph, and the index in x of each of its arcs.
  const Graph& graph() const { return is_merged() ? merged_ : network_.graph; }
  const std::vector<int>& variable() const {
    return is_merged() ? merged_variable_ : network_.variable;
  }
  /// The merged node of each node of the network.
  const std::vector<int>& group() const { return group_; }

  /// Supplies of the network's nodes. Without `absolute`, for a change in b.
  void supplies(View<double> b, bool absolute, Vector& supply) const;
  /// Fills in the free arcs of x, given all the others and the nodes' supplies.
  void route_free_arcs(const Vector& supply, Vector& x) const;
  void lift_dual(View<double> merged_dual, Vector& dual) const;

  Vector interior_dual;
  CostScales scales;
  Components components;
  /// Every balanced b is feasible, with a positive solution on its non-empty cells.
  bool complete = false;
  std::shared_ptr<const EliminationOrder> order;

 private:
  struct Arc {
    int variable;
    int tail;
    int head;
  };

  void merge(const Potentials& potentials);
  void plan_routes(const std::vector<Arc>& free_arcs);

  const Model& model_;
  Network network_;
  Graph merged_;
  std::vector<int> merged_variable_;
  std::vector<int> group_;
  Vector offset_;  // a node's potential, relative to its group's
  std::vector<int> free_variables_;
  std::vector<Arc> touching_;  // the other arcs at merged nodes
  // Surpluses travel to the first node of their group, and deficits are served from it.
  std::vector<Arc> inward_;
  std::vector<Arc> outward_;
};

}  // namespace debiaslp::detail
