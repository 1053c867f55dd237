// NetworkSimplex's dual method: the reduced costs stay non-negative, and infeasible flows leave.
// Only the short list is kept dual feasible. The primal method then mends the other arcs.
#include <cstring>

#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {
namespace {

using Shift = SpanningTree::Shift;

// A sweep takes the nodes within a factor of ten of the steepest: 3.3 steps of a key's exponent.
constexpr auto kSweepRange = static_cast<std::uint64_t>(3.3 * 0x1p55);
// A pivot costs its subtree. Beyond this share of the nodes, the tree's top moves into it first.
constexpr double kLargestSide = 0.6;
// A search of every arc costs hundreds of pivots, so it keeps this many for the cuts to come.
constexpr int kKeptCrossings = 16;

/// Orders nodes by steepness, and then by falling index. Single precision keeps rounding from
/// ordering nodes that are tied, and the bits of positive floats have the order of their values.
std::uint64_t heap_key(float steepness, int node) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &steepness, sizeof bits);
  return std::uint64_t{bits} << 32U | ~static_cast<std::uint32_t>(node);
}

int node_of_key(std::uint64_t key) { return static_cast<int>(~static_cast<std::uint32_t>(key)); }

}  // namespace

double NetworkSimplex::infeasibility(int node) const {
  const SpanningTree::Node& own = tree_[node];
  if (own.arc >= 0) return -own.flow;
  return forgiven_[node] ? 0.0 : std::abs(own.flow);
}

/// Of the arcs that earlier searches found, the cheapest that leaves the subtree last collected, or
/// that enters it. Its index is −1 if there is none.
Arc NetworkSimplex::cheapest_kept_crossing(bool outwards) const {
  const SpanningTree::Collected is_inside = tree_.collected();
  Arc best{-1, 0, 0, 0.0};
  double least = kInfinity;
  for (const Arc& arc : crossings_) {
    if (is_inside(arc.tail) != outwards || is_inside(arc.head) == outwards) continue;
    const double reduced = tree_.rounded_reduced_cost(arc);
    if (reduced >= least) continue;
    least = reduced - price_tie_;
    best = arc;
  }
  return best;
}

/// The same, over every arc.
Arc NetworkSimplex::cheapest_crossing(View<int> side, bool outwards) {
  const Vector& potential = tree_.potential();
  marked_.assign(graph_.nodes(), static_cast<char>(!outwards));
  for (const int node : side) marked_[node] = static_cast<char>(outwards);
  Vector& head_potential = head_potential_;
  head_potential.resize(graph_.nodes());
  for (int node = 0; node < graph_.nodes(); ++node) {
    head_potential[node] = marked_[node] ? kInfinity : potential[node];
  }
  const double* cost = graph_.cost().data();
  const double tie = price_tie_;
  const auto [lowest, highest] = std::minmax_element(side.begin(), side.end());
  // Each run's cheapest crossing, and its reduced cost.
  std::vector<std::pair<double, Run>> offers;
  for (Run run : graph_.runs()) {
    if (!marked_[run.tail]) continue;
    if (!outwards) {
      const int skipped = std::max(*lowest - run.head, 0);
      run = {run.tail, run.head + skipped, std::min(run.length, *highest + 1 - run.head) - skipped,
             run.first + skipped};
      if (run.length <= 0) continue;
    }
    const double price =
        kernels().cheapest(cost + run.first, &head_potential[run.head], run.length);
    if (price < kInfinity) offers.emplace_back(price - potential[run.tail], run);
  }
  if (offers.empty()) return {-1, 0, 0, 0.0};
  Vector prices;
  for (const auto& offer : offers) prices.push_back(offer.first);
  const auto last = prices.begin() + std::min<int>(length(prices), kKeptCrossings) - 1;
  std::nth_element(prices.begin(), last, prices.end());
  Arc best{};
  double least = kInfinity;
  int kept = 0;
  for (const auto& [reduced, run] : offers) {
    const bool is_best = reduced < least - tie;
    if (reduced > *last + tie || (!is_best && kept >= kKeptCrossings)) continue;
    const auto reduced_at = [&, run = run](int k) {
      return cost[run.first + k] + head_potential[run.head + k] - potential[run.tail];
    };
    int k = 0;
    while (reduced_at(k) > reduced + tie) ++k;
    crossings_.push_back({run.first + k, run.tail, run.head + k, cost[run.first + k]});
    ++kept;
    if (is_best) {
      least = reduced;
      best = crossings_.back();
    }
  }
  return best;
}

/// If most nodes hang below `node`, makes their centroid the top of their tree.
bool NetworkSimplex::move_top_below(int node, double tolerance) {
  int nodes = graph_.nodes() - length(cells_aside_);
  if (tree_[node].size <= kLargestSide * nodes) return false;
  int top = node;
  while (tree_[top].arc >= 0) top = tree_[top].parent;
  // Cells set aside may have joined the tree. Both sides of an arc must not count as most of it.
  nodes = std::max(nodes, tree_[top].size);
  if (tree_[node].size <= kLargestSide * nodes) return false;
  // An imbalance must stay where it is.
  if (top == node || std::abs(tree_[top].flow) > tolerance || forgiven_[top]) return false;
  int centroid = node;
  for (const int member : tree_.collect(node)) {
    if (2 * tree_[member].size > nodes) centroid = member;
  }
  tree_.raise_to_top(centroid);
  forgiven_[centroid] = 0;
  return true;
}

NetworkSimplex::Status NetworkSimplex::dual_pivot(int leaving) {
  const SpanningTree::Node node = tree_[leaving];
  const bool has_surplus = (node.flow > 0.0) == node.upward;
  const View<int> side = tree_.collect(leaving);
  Arc entering = near_tight_.cheapest_crossing(tree_, length(side), has_surplus, price_tie_);
  shortcuts_.near_tight_pivots += static_cast<int>(entering.index >= 0);
  if (entering.index < 0) {
    entering =
        cut_search_.cheapest(*short_list_, side, has_surplus, price_tie_, tree_.potential().data());
  }
  if (entering.index < 0) entering = cheapest_kept_crossing(has_surplus);
  if (entering.index < 0) entering = cheapest_crossing(side, has_surplus);
  if (entering.index >= 0) {
    near_tight_.note_exchange(tree_, entering, leaving);
    // Beyond that size, rounding would hide the differences between cheap arcs.
    if (std::abs(tree_.rounded_reduced_cost(entering)) > tied_potential_) shift_ = Shift::kExact;
    tree_.exchange(entering, leaving, has_surplus, std::abs(node.flow), shift_);
    return Status::kDone;
  }
  // No arc crosses this cut, so it is a ray of the dual if the supplies themselves confirm it.
  Wide net;
  double mass = 0.0;
  for (const int member : side) {
    net += supplies_->amount[member];
    mass += supplies_->size[member];
  }
  if ((has_surplus ? net.high : -net.high) > kForgivenShortfall * mass) {
    stranded_.assign(side.begin(), side.end());
    return Status::kInfeasible;
  }
  tree_.detach(leaving, tree_.potential()[leaving]);
  forgiven_[leaving] = 1;
  return Status::kDone;
}

// Steepest edge: in a tree, the squared norm of an arc's row of the inverse is its subtree's size.
std::uint64_t NetworkSimplex::leaving_key(int node, double tolerance) const {
  const double amount = infeasibility(node);
  if (amount <= tolerance) return 0;
  const double ratio = amount / tolerance;
  return heap_key(static_cast<float>(ratio * ratio / tree_[node].size), node);
}

/// Pivots on the steepest node, while its key is at least `least`.
NetworkSimplex::Status NetworkSimplex::dual_sweep(std::uint64_t least, double tolerance,
                                                  Context& context) {
  std::vector<std::uint64_t>& heap = infeasible_;
  heap.erase(std::remove_if(heap.begin(), heap.end(), [&](auto key) { return key < least; }),
             heap.end());
  std::make_heap(heap.begin(), heap.end());
  while (!heap.empty()) {
    const int node = node_of_key(heap.front());
    const std::uint64_t listed = heap.front();
    std::pop_heap(heap.begin(), heap.end());
    heap.pop_back();
    std::uint64_t key = leaving_key(node, tolerance);
    if (key >= listed) {
      // A move of the top counts too, so that the limit and the deadline bound every loop.
      if (!count_pivot(context)) return Status::kStalled;
      if (!move_top_below(node, tolerance) && dual_pivot(node) == Status::kInfeasible) {
        return Status::kInfeasible;
      }
      // Where cuts are wide, a chain of such pivots wanders at random, and makes the tree deep.
      if (!has_narrow_cuts_) continue;
      // The cycle's steepest node joins the sweep. Its pivot changes most of the others again.
      key = 0;
      for (const int changed : tree_.troubled())
        key = std::max(key, leaving_key(changed, tolerance));
    }
    if (key < least) continue;
    heap.push_back(key);
    std::push_heap(heap.begin(), heap.end());
  }
  return Status::kDone;
}

NetworkSimplex::Status NetworkSimplex::dual_phase(double tolerance, Context& context) {
  const double largest = max_abs(potentials());
  price_tie_ =
      kPriceRounding * (scales_.fine + scales_.typical + std::min(largest, tied_potential_));
  shift_ = largest <= tied_potential_ ? Shift::kRounded : Shift::kExact;
  near_tight_.reset(graph_, has_narrow_cuts_);
  while (true) {
    infeasible_.clear();
    for (int node = 0; node < graph_.nodes(); ++node) {
      if (infeasibility(node) > tolerance) infeasible_.push_back(leaving_key(node, tolerance));
    }
    if (infeasible_.empty()) break;
    const std::uint64_t steepest = *std::max_element(infeasible_.begin(), infeasible_.end());
    const Status status = dual_sweep(steepest - kSweepRange, tolerance, context);
    if (status != Status::kDone) return status;
  }
  // The primal method must send nothing through the root.
  for (int node = 0; node < graph_.nodes(); ++node) {
    if (tree_[node].arc < 0) tree_[node].flow = 0.0;
  }
  return Status::kDone;
}

}  // namespace debiaslp::detail
