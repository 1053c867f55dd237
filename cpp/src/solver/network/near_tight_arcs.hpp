#pragma once

#include "newton/graph.hpp"
#include "solver/network/spanning_tree.hpp"

namespace debiaslp::detail {

/// True if few arcs cross the cut of the largest subtree, as in a street network. The tree's tops
/// must be its centroids.
bool has_narrow_cuts(const Graph& graph, SpanningTree& tree);

/// The few arcs outside a tree whose reduced costs are least.
///
/// Many arcs leave a large subtree, so the cheapest of them is nearly tight. A dual pivot finds it
/// here without a visit to the arcs of every node. The list ages as the potentials move, and may
/// then miss that arc. The primal method mends what this leaves dual infeasible, which is
/// little only if the cuts are narrow.
class NearTightArcs {
 public:
  /// Forgets the list. The next ones are chosen from the graph, which must outlive them.
  void reset(const Graph& graph, bool has_narrow_cuts);

  /// The cheapest listed arc that leaves the subtree last collected, or that enters it. Its index
  /// is −1 if the subtree's own arcs must be searched. Prices within `tie` are tied.
  Arc cheapest_crossing(const SpanningTree& tree, int side_size, bool outwards, double tie);
  /// Call it before each exchange, of whatever arc.
  void note_exchange(const SpanningTree& tree, const Arc& entering, int leaving);

 private:
  struct List {
    std::vector<Arc> arcs;
    bool is_fresh = false;
    double limit = 0.0;           // no other arc had a smaller reduced cost
    double squared_shifts = 0.0;  // of large subtrees since then
  };

  void renew(const SpanningTree& tree, double tie);
  /// From the reserve if that is fresh, or else from all the arcs.
  void choose(const SpanningTree& tree, int wanted, double tie, List& list);

  const Graph* graph_ = nullptr;
  double arcs_per_node_ = 0.0;
  int wanted_ = 0;  // the list's length

  List searched_;
  List reserve_;         // longer, so it lasts for many renewals of the other
  double credit_ = 0.0;  // the arcs of the large subtrees since the last renewal
  int patience_ = 0;
  Vector sample_;
};

}  // namespace debiaslp::detail
