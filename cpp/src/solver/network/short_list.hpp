#pragma once

#include <mutex>
#include <optional>

#include "solver/network/cheapest_arcs.hpp"

namespace debiaslp::detail {

/// The arcs that the simplex method prices at every pivot, by each of their ends.
struct ShortList {
  /// Arcs of one node, which are priced together without a branch. A spare place repeats an arc.
  struct Bundle {
    static constexpr int kSize = 4;
    double cost[kSize];
    int other[kSize];  // the arc's other end
  };
  /// Node i has the bundles from start[i] to start[i + 1].
  struct Adjacency {
    std::vector<int> start;
    std::vector<Bundle> bundles;
    std::vector<int> index;  // of the arc in each place
  };

  ShortList(std::vector<Arc> given, const Graph& graph);

  /// If it has all the graph's arcs, it keeps no copy of them in `arcs`.
  bool is_whole;
  std::vector<Arc> arcs;
  Adjacency leaving;
  Adjacency entering;
};

/// Each node's few arcs of least reduced cost, or all the arcs of a sparse graph.
std::vector<Arc> short_arcs(const Graph& graph, View<double> potential, double fine_cost,
                            bool longer, Context& context);

/// The two short lists at one set of potentials. Each is built when a thread first asks for it.
class ShortLists {
 public:
  /// The graph and the potentials must outlive it.
  ShortLists(const Graph& graph, View<double> potential, double fine_cost)
      : graph_(graph), potential_(potential.data(), graph.nodes()), fine_cost_(fine_cost) {}

  static bool holds_all(const Graph& graph);
  static bool has_longer(const Graph& graph);
  const ShortList& get(bool longer, Context& context) const;

 private:
  const Graph& graph_;
  View<double> potential_;
  double fine_cost_;
  mutable std::mutex mutex_;
  mutable std::optional<ShortList> shorter_;
  mutable std::optional<ShortList> longer_;
};

/// Finds a subtree's cheapest listed arc across its cut.
class CutSearch {
 public:
  /// The arc of least reduced cost that leaves `side`, or that enters it. Its index is −1 if there
  /// is none. Prices within `tie` are tied. The potentials change, and are restored.
  Arc cheapest(const ShortList& list, View<int> side, bool outwards, double tie, double* potential);

 private:
  template <bool kOutwards>
  Arc search(const ShortList::Adjacency& list, View<int> side, double tie, double* potential);

  Vector saved_potential_;
  std::vector<int> members_;  // the places in the side of those that have arcs
};

}  // namespace debiaslp::detail
