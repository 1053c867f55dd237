#pragma once

#include "newton/graph.hpp"
#include "solver/network/spanning_tree.hpp"

namespace debiaslp::detail {

/// Each node's `per_node` arcs of least reduced cost below `ceiling`, counting those that enter
/// and those that leave, in order of index. Those in the ascending `skipped` do not count.
/// Reduced costs that differ by far less than `fine_cost` are tied, whatever the unit of cost.
/// With `each_way`, a node gets that many that enter, and that many that leave.
std::vector<Arc> cheapest_arcs(const Graph& graph, View<double> potential, int per_node,
                               double fine_cost, double ceiling, View<int> skipped,
                               Context& context, bool each_way = false);

/// The arcs that the simplex method prices at every pivot, by each of their ends.
struct ShortList {
  struct Link {
    double cost;
    int other;  // the arc's other end
    int index;
  };
  /// Node i has the links from start[i] to start[i + 1].
  struct Adjacency {
    std::vector<int> start;
    std::vector<Link> links;
  };

  ShortList(std::vector<Arc> given, int nodes);

  std::vector<Arc> arcs;
  Adjacency leaving;
  Adjacency entering;
};

}  // namespace debiaslp::detail
