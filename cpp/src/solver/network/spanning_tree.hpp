#pragma once

#include <cstdint>

#include "newton/graph.hpp"
#include "support/wide.hpp"

namespace debiaslp::detail {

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

  /// How potentials move. Rounding is faster, and stays in them until they are refreshed.
  enum class Shift : std::uint8_t { kExact, kRounded };

  struct Top {
    int node;
    double potential;
  };

  /// Every node becomes a child of the root.
  void plant(int nodes);
  /// From the arcs of a forest, and one top for each of its trees. The flows are zero.
  void grow(int nodes, View<Arc> arcs, View<Top> tops);

  int root() const { return length(nodes_) - 1; }
  Node& operator[](int node) { return nodes_[node]; }
  const Node& operator[](int node) const { return nodes_[node]; }
  /// Rounded. Whoever overwrites some must restore them.
  Vector& potential() { return potential_; }
  const Vector& potential() const { return potential_; }
  double rounded_reduced_cost(const Arc& arc) const {
    return arc.cost - potential_[arc.tail] + potential_[arc.head];
  }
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
  int place(int node) const { return place_[node] - first_place_; }
  /// Tells whether a node is in that subtree.
  struct Collected {
    const int* place;
    int first;
    bool operator()(int node) const { return place[node] >= first; }
  };
  Collected collected() const { return {place_.data(), first_place_}; }
  /// From the rises. It also clears the rounding that earlier, larger potentials left.
  void refresh_potentials();

  /// Sends `amount` round the cycle of `entering`, which replaces the arc above `leaving`.
  /// The last collect() must be that of `leaving`; `holds_tail` says which end lies in it.
  void exchange(const Arc& entering, int leaving, bool holds_tail, double amount,
                Shift shift = Shift::kExact);
  Arc arc_above(int node) const {
    const Node& own = nodes_[node];
    return own.upward ? Arc{own.arc, node, own.parent, own.rise}
                      : Arc{own.arc, own.parent, node, -own.rise};
  }
  /// Appends the arcs outside the tree whose rounded reduced costs are below the limit.
  void append_below(View<Arc> from, double limit, std::vector<Arc>& to) const;
  void append_below(const Graph& from, double limit, std::vector<Arc>& to) const;
  bool holds(const Arc& arc) const {
    return (int{nodes_[arc.tail].arc == arc.index} | int{nodes_[arc.head].arc == arc.index}) != 0;
  }
  /// The nodes whose arcs the last change of the tree touched, and left negative or artificial.
  View<int> troubled() const { return troubled_; }
  /// Hangs the subtree of `top` from the root by an artificial arc, at this potential.
  void detach(int top, double potential);
  /// Cuts every arc at these nodes. The potentials stay, and the flows must be set anew.
  void isolate(const Mask& is_alone);
  /// Makes `node` the top of its tree. The potentials stay.
  void raise_to_top(int node);
  /// Keeps only the potentials, until it is planted or assigned anew.
  void keep_potentials_only() {
    release(nodes_, next_, previous_, likely_last_, troubled_, collected_, place_);
  }

 private:
  void move_subtree(int first, int last, int new_parent, Node link, double sent);
  void thread(View<int> children_first);
  int start_collection(int count);
  bool collect_from_both_ends(int top);
  void replace_last(int node, int old_last, int new_last);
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
  std::vector<int> likely_last_;  // of each subtree, in the ring; seldom out of date
  Vector potential_;
  Vector remainder_;
  std::vector<int> troubled_;
  std::vector<int> collected_;
  // In collected_, counted from first_place_. Each collection counts on from the last one's end.
  std::vector<int> place_;
  int first_place_ = 0;
  int end_place_ = 0;
};

}  // namespace debiaslp::detail
