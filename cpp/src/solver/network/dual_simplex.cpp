// NetworkSimplex's dual method: the reduced costs stay non-negative, and infeasible flows leave.
// Only the short list is kept dual feasible. The primal method then mends the other arcs.
#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {
namespace {

// A sweep takes the nodes whose steepness is at least this share of the steepest's.
constexpr double kSweepShare = 0.1;
// A search of every arc costs hundreds of pivots, so it keeps this many for the cuts to come.
constexpr int kKeptCrossings = 16;

}  // namespace

double NetworkSimplex::infeasibility(int node) const {
  const SpanningTree::Node& own = tree_[node];
  if (own.arc >= 0) return -own.flow;
  return forgiven_[node] ? 0.0 : std::abs(own.flow);
}

/// The listed arc of least reduced cost that leaves `side`, or that enters it. Its index is −1
/// if there is none.
Arc NetworkSimplex::cheapest_listed_crossing(View<int> side, bool outwards) {
  const ShortList::Adjacency& list = outwards ? short_list_->leaving : short_list_->entering;
  const double sign = outwards ? 1.0 : -1.0;
  // An infinite potential hides the arcs within the side.
  double* potential = tree_.potential().data();
  saved_potential_.resize(graph_.nodes());
  for (int at = 0; at < length(side); ++at) {
    saved_potential_[at] = std::exchange(potential[side[at]], sign * kInfinity);
  }
  const double tie = kPriceRounding * (scales_.fine + scales_.typical);
  double least = kInfinity;
  int best = -1;
  int best_node = -1;
  for (int at = 0; at < length(side); ++at) {
    const int node = side[at];
    const double own = sign * saved_potential_[at];
    double ceiling = least + own;
    for (int e = list.start[node], end = list.start[node + 1]; e < end; ++e) {
      const double price = list.links[e].cost + sign * potential[list.links[e].other];
      if (price >= ceiling) continue;
      ceiling = price - tie;
      least = ceiling - own;
      best = e;
      best_node = node;
    }
  }
  Arc found{-1, 0, 0, 0.0};
  if (best >= 0) {
    const ShortList::Link& link = list.links[best];
    found = {link.index, outwards ? best_node : link.other, outwards ? link.other : best_node,
             link.cost};
  }
  // A side that the short list nearly encloses needs the arcs that earlier searches found.
  for (const Arc& arc : best < 0 ? View<Arc>(crossings_) : View<Arc>()) {
    const int inner = outwards ? arc.tail : arc.head;
    const double outer = potential[outwards ? arc.head : arc.tail];
    if (std::isfinite(potential[inner]) || !std::isfinite(outer)) continue;
    const double reduced = arc.cost + sign * (outer - saved_potential_[tree_.place(inner)]);
    if (reduced >= least) continue;
    least = reduced - tie;
    found = arc;
  }
  for (int at = 0; at < length(side); ++at) potential[side[at]] = saved_potential_[at];
  return found;
}

/// The same, over every arc.
Arc NetworkSimplex::cheapest_crossing(View<int> side, bool outwards) {
  const Vector& potential = tree_.potential();
  marked_.assign(graph_.nodes(), static_cast<char>(!outwards));
  for (const int node : side) marked_[node] = static_cast<char>(outwards);
  Vector& head_potential = saved_potential_;
  for (int node = 0; node < graph_.nodes(); ++node) {
    head_potential[node] = marked_[node] ? kInfinity : potential[node];
  }
  const double* cost = graph_.cost().data();
  const double tie = kPriceRounding * (scales_.fine + scales_.typical);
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

NetworkSimplex::Status NetworkSimplex::dual_pivot(int leaving) {
  const SpanningTree::Node node = tree_[leaving];
  const bool has_surplus = (node.flow > 0.0) == node.upward;
  const View<int> side = tree_.collect(leaving);
  Arc entering = cheapest_listed_crossing(side, has_surplus);
  if (entering.index < 0) entering = cheapest_crossing(side, has_surplus);
  if (entering.index >= 0) {
    tree_.exchange(entering, leaving, has_surplus, tree_.apex(entering), std::abs(node.flow));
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
NetworkSimplex::Status NetworkSimplex::dual_phase(double tolerance, Context& context) {
  const auto steepness = [&](int node) {
    const double amount = infeasibility(node) / tolerance;
    // Single precision, so that rounding does not order nodes that are tied.
    return amount > 1.0 ? static_cast<float>(amount * amount / tree_[node].size) : 0.0F;
  };
  while (true) {
    infeasible_.clear();
    double steepest = 0.0;
    for (int node = 0; node < graph_.nodes(); ++node) {
      if (infeasibility(node) <= tolerance) continue;
      infeasible_.emplace_back(-steepness(node), node);
      steepest = std::max(steepest, -infeasible_.back().first);
    }
    if (steepest == 0.0) break;
    const double least = kSweepShare * steepest;
    const auto end = std::partition(infeasible_.begin(), infeasible_.end(),
                                    [least](const auto& entry) { return -entry.first >= least; });
    std::sort(infeasible_.begin(), end);
    for (auto entry = infeasible_.begin(); entry != end; ++entry) {
      if (steepness(entry->second) < least) continue;
      if (!count_pivot(context)) return Status::kStalled;
      if (dual_pivot(entry->second) == Status::kInfeasible) return Status::kInfeasible;
    }
  }
  // The primal method must send nothing through the root.
  for (int node = 0; node < graph_.nodes(); ++node) {
    if (tree_[node].arc < 0) tree_[node].flow = 0.0;
  }
  return Status::kDone;
}

}  // namespace debiaslp::detail
