#include "solver/network/near_tight_arcs.hpp"

namespace debiaslp::detail {
namespace {

// A smaller graph's subtrees are searched as quickly by their own arcs.
constexpr int kLeastNodes = 4096;
// Times √nodes. A longer list takes longer to search, and a shorter one must be renewed sooner.
constexpr double kListedPerRoot = 20.0;
constexpr int kReserveRatio = 4;
// The limit is read off a sample of the arcs, which has this many below it.
constexpr int kSampledBelowLimit = 16;
// It lies a little above that arc's reduced cost, so that rounding parts no arcs that are tied.
constexpr double kLimitClearance = 1.0137;
// Shifts add up like a random walk. At this share of the limit, about one search in fifty errs.
constexpr double kStaleShift = 0.6;
// A renewal or a fruitless search undoes what this many searches gain. The lists are given up for
// the rest of the solve if they do not repay that.
constexpr int kSetback = 4;
constexpr int kFirstPatience = 10 * kSetback;
// Of the arcs of a large subtree. About 2% cross its cut in a plane, 6% in space, and 40% in a
// random graph.
constexpr double kNarrowShare = 0.07;

}  // namespace

bool has_narrow_cuts(const Graph& graph, SpanningTree& tree) {
  int largest = -1;
  for (int node = 0; node < graph.nodes(); ++node) {
    if (tree[node].arc >= 0 && (largest < 0 || tree[node].size > tree[largest].size))
      largest = node;
  }
  if (largest < 0) return false;
  tree.collect(largest);
  const SpanningTree::Collected is_inside = tree.collected();
  int own = 0;
  int crossing = 0;
  graph.for_each_arc([&](int /*arc*/, int tail, int head) {
    own += static_cast<int>(is_inside(tail)) + static_cast<int>(is_inside(head));
    crossing += static_cast<int>(is_inside(tail) != is_inside(head));
  });
  return crossing < kNarrowShare * own;
}

void NearTightArcs::reset(const Graph& graph, bool has_narrow_cuts) {
  const double nodes = graph.nodes();
  graph_ = &graph;
  arcs_per_node_ = has_narrow_cuts && nodes >= kLeastNodes ? graph.arcs() / nodes : 0.0;
  wanted_ = static_cast<int>(kListedPerRoot * std::sqrt(nodes));
  searched_.is_fresh = reserve_.is_fresh = false;
  credit_ = 0.0;
  patience_ = kFirstPatience;
}

void NearTightArcs::choose(const SpanningTree& tree, int wanted, double tie, List& list) {
  const bool from_reserve = reserve_.is_fresh;
  const int count = from_reserve ? length(reserve_.arcs) : graph_->arcs();
  sample_.clear();
  for (int at = 0; at < count; at += wanted / kSampledBelowLimit + 1) {
    const Arc arc = from_reserve ? reserve_.arcs[at] : graph_->arc(at);
    if (!tree.holds(arc)) sample_.push_back(tree.rounded_reduced_cost(arc));
  }
  if (length(sample_) <= kSampledBelowLimit) return;
  std::nth_element(sample_.begin(), sample_.begin() + kSampledBelowLimit, sample_.end());
  const double limit = kLimitClearance * std::max(sample_[kSampledBelowLimit], 0.0) + 2.0 * tie;

  list.arcs.clear();
  if (from_reserve) {
    tree.append_below(reserve_.arcs, limit, list.arcs);
  } else {
    tree.append_below(*graph_, limit, list.arcs);
  }
  list.limit = limit;
  list.squared_shifts = 0.0;
  list.is_fresh = true;
}

void NearTightArcs::renew(const SpanningTree& tree, double tie) {
  credit_ = 0.0;
  patience_ -= kSetback;
  if (!reserve_.is_fresh) {
    const int reserved = kReserveRatio * wanted_;
    if (2 * reserved < graph_->arcs()) choose(tree, reserved, tie, reserve_);
  }
  choose(tree, wanted_, tie, searched_);
}

Arc NearTightArcs::cheapest_crossing(const SpanningTree& tree, int side_size, bool outwards,
                                     double tie) {
  Arc best{-1, 0, 0, 0.0};
  const double own_arcs = side_size * arcs_per_node_;
  if (own_arcs < wanted_ || patience_ < 0) return best;
  // A renewal waits until the searches have cost as much, so it at most doubles their work.
  credit_ += own_arcs;
  const int renewal = reserve_.is_fresh ? length(reserve_.arcs) : graph_->arcs();
  if (!searched_.is_fresh && credit_ > renewal) renew(tree, tie);
  if (!searched_.is_fresh || length(searched_.arcs) > 2.0 * own_arcs) return best;

  const SpanningTree::Collected is_inside = tree.collected();
  const int crossing = outwards ? 1 : -1;
  double least = searched_.limit;
  for (const Arc& arc : searched_.arcs) {
    if (int{is_inside(arc.tail)} - int{is_inside(arc.head)} != crossing) continue;
    const double reduced = tree.rounded_reduced_cost(arc);
    if (reduced >= least) continue;
    least = reduced - tie;
    best = arc;
  }
  patience_ += best.index < 0 ? -kSetback : 1;
  return best;
}

void NearTightArcs::note_exchange(const SpanningTree& tree, const Arc& entering, int leaving) {
  const SpanningTree::Node& node = tree[leaving];
  const double shift = std::abs(tree.rounded_reduced_cost(entering));
  for (List* list : {&searched_, &reserve_}) {
    if (!list->is_fresh) continue;
    if (node.size * arcs_per_node_ >= wanted_) list->squared_shifts += shift * shift;
    list->is_fresh = std::sqrt(list->squared_shifts) <= kStaleShift * list->limit;
    // The arc that leaves gets the shift as its reduced cost.
    if (node.arc < 0 || shift >= list->limit) continue;
    list->arcs.push_back(tree.arc_above(leaving));
  }
}

}  // namespace debiaslp::detail
