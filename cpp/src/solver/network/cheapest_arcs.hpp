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

}  // namespace debiaslp::detail
