#pragma once

#include <vector>

#include "support/context.hpp"

namespace debiaslp::detail {

/// A symmetric pattern: the off-diagonal entries of each row, both ways round, in any order.
using Neighbours = std::vector<std::vector<int>>;

// Fill-reducing orders. Each lists the nodes as they are eliminated.

std::vector<int> minimum_degree_order(const Neighbours& neighbours);

/// Cuts the graph by small separators, which go last, and keeps `fine_order` within the small
/// parts. Empty if the graph has no separator like those of a planar one.
std::vector<int> nested_dissection_order(const Neighbours& neighbours,
                                         const std::vector<int>& fine_order, Context& context);

}  // namespace debiaslp::detail
