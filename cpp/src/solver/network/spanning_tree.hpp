#pragma once

#include "support/buffer.hpp"
#include "support/wide.hpp"

namespace debiaslp::detail {

struct Arc {
  int index;
  int tail;
  int head;
  double cost;
};

/// A basis of the network simplex method, with its flows and potentials.
///
/// Artificial arcs join the trees of a forest to one root. The nodes form a ring in preorder, so
/// an exchange costs only its cycle and the subtree that moves.
class SpanningTree {
 public:
  /// A node, with the arc to its parent.
  struct Node {
    double flow;  // along the arc
    double rise;  // potential − the parent's
    int parent;
    int arc;      // −1 if artificial
    int size;     // of the subtree
    bool upward;  // the arc leads to the parent
  };

  /// Every node becomes a child of the root.
  void plant(int nodes);

  int root() const { return length(nodes_) - 1; }
  Node& operator[](int node) { return nodes_[node]; }
  const Node& operator[](int node) const { return nodes_[node]; }
  /// Rounded. Whoever overwrites some must restore them.
  Vector& potential() { return potential_; }
  const Vector& potential() const { return potential_; }
  /// Without the rounding of the potentials, which may be far larger than their difference.
  double reduced_cost(const Arc& arc) const {
    return (arc.cost - (potential_[arc.tail] - potential_[arc.head])) -
           (remainder_[arc.tail] - remainder_[arc.head]);
  }
  /// Without the rounding of that difference either, for an arc whose own cost is huge.
  double exact_reduced_cost(const Arc& arc) const;

  /// The subtree of `top`, in preorder. It holds until the next call.
  View<int> collect(int top);
  /// A node's position in that subtree.
  int place(int node) const { return place_[node]; }
  /// From the rises. It also clears the rounding that earlier, larger potentials left.
  void refresh_potentials();

  /// The nearest common ancestor of an arc's ends.
  int apex(const Arc& arc) const;
  /// Sends `amount` round the cycle of `entering`, which replaces the arc above `leaving`.
  /// The last collect() must be that of `leaving`; `holds_tail` says which end lies in it.
  void exchange(const Arc& entering, int leaving, bool holds_tail, int apex, double amount);
  /// Hangs the subtree of `top` from the root by an artificial arc, at this potential.
  void detach(int top, double potential);
  /// Makes `node` the top of its tree. The potentials stay.
  void raise_to_top(int node);

 private:
  void move_subtree(int first, int last, int new_parent, Node link, int apex);
  Wide wide_potential(int node) const { return {potential_[node], remainder_[node]}; }
  /// Moves the potentials of the last subtree collected, so that `node` gets this one.
  void shift_potentials(int top, int node, Wide potential);
  void join(int before, int after) {
    next_[before] = after;
    previous_[after] = before;
  }

  std::vector<Node> nodes_;
  std::vector<int> next_;
  std::vector<int> previous_;
  Vector potential_;
  Vector remainder_;
  std::vector<int> collected_;
  std::vector<int> place_;  // in collected_
};

}  // namespace debiaslp::detail
