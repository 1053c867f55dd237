// NetworkSimplex's primal method: the flows stay feasible, and arcs of negative reduced cost enter.
#include <debiaslp/error.hpp>

#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {
namespace {

// What a reduced cost from rounded potentials may be off by, as a share of its terms.
constexpr double kRoundedPrice = 1e-15;
// A run's best arc often gives way to another, which would need one more pass over all the arcs.
constexpr int kRunnersUp = 6;
// Both are in units of a negative reduced cost: how far a runner-up may be behind the best arc, and
// how far an arc that is priced may be from tight. They are irregular, so as to part no ties.
constexpr double kRunnerUpShare = 0.9871;
constexpr double kPricedReach = 1.0137;

}  // namespace

/// The most negative reduced cost in the next block of listed arcs that has one.
bool NetworkSimplex::price_list(Arc& entering) {
  const int count = length(priced_);
  const int block = static_cast<int>(std::sqrt(count)) + 1;
  const double* potential = tree_.potential().data();
  double best = 0.0;
  for (int left = count; left > 0 && best == 0.0;) {
    if (next_priced_ >= count) next_priced_ = 0;
    const int size = std::min({block, left, count - next_priced_});
    for (const Arc& arc : View<Arc>(priced_.data() + next_priced_, size)) {
      const double own = potential[arc.tail];
      const double rounding = kRoundedPrice * (std::abs(own) + std::abs(arc.cost));
      if (arc.cost - own + potential[arc.head] >= best + rounding) continue;
      const double reduced = reduced_cost(arc);
      if (reduced + margin(arc) >= best) continue;
      best = reduced;
      entering = arc;
    }
    next_priced_ += size;
    left -= size;
  }
  return best < 0.0;
}

/// Lists each run's arc of most negative reduced cost, and some runners-up. False if there is none.
bool NetworkSimplex::price_all() {
  tree_.refresh_potentials();
  const Vector& potential = tree_.potential();
  const double* cost = graph_.cost().data();
  const auto cheapest = kernels().cheapest;
  const double rounding = kRoundedPrice * max_abs(potential);
  double violation = 0.0;
  int violated = 0;
  for (const Run& run : graph_.runs()) {
    const double own = potential[run.tail];
    const double* heads = potential.data() + run.head;
    const double price =
        run.length == 1 ? cost[run.first] + *heads : cheapest(cost + run.first, heads, run.length);
    const double least_margin =
        kPriceRounding *
        (scales_.least + std::min({std::abs(own), scales_.typical, tied_potential_}));
    if (price - own >= rounding - least_margin) continue;
    // Only the arcs that may be tied for the least are priced exactly.
    const double ceiling =
        price + 2.0 * (rounding + least_margin) + kPriceRounding * std::abs(price - own);
    Arc best{-1, 0, 0, 0.0};
    double least = 0.0;
    for (int k = 0; k < run.length; ++k) {
      if (cost[run.first + k] + heads[k] > ceiling) continue;
      const Arc arc{run.first + k, run.tail, run.head + k, cost[run.first + k]};
      if (reduced_cost(arc) + margin(arc) >= least) continue;
      least = reduced_cost(arc);
      best = arc;
    }
    if (best.index < 0) continue;
    found_.push_back(best);
    violation -= least;
    ++violated;
    const double runner_up = price - kRunnerUpShare * least;
    for (int k = 0, left = kRunnersUp; k < run.length && left > 0; ++k) {
      const int arc = run.first + k;
      if (cost[arc] + heads[k] > runner_up || arc == best.index) continue;
      found_.push_back({arc, run.tail, run.head + k, cost[arc]});
      --left;
    }
  }
  if (violated == 0) return false;
  violation_ = violation / violated;
  return true;
}

void NetworkSimplex::primal_pivot(const Arc& entering) {
  // Flow runs from the apex down to the tail, and from the head up to the apex. The last
  // blocking arc on that way leaves.
  double amount = kInfinity;
  int leaving = -1;
  bool on_tail_side = true;
  int apex = entering.tail;
  for (int other = entering.head; apex != other;) {
    const bool tail_side = tree_[apex].size < tree_[other].size;
    int& climber = tail_side ? apex : other;
    const SpanningTree::Node& node = tree_[climber];
    if (node.upward == tail_side && (node.flow < amount || (node.flow == amount && !tail_side))) {
      amount = node.flow;
      leaving = climber;
      on_tail_side = tail_side;
    }
    climber = node.parent;
  }
  // The presolve has found no negative cycle, so this one is negative by rounding alone.
  if (leaving < 0) {
    throw ConvergenceError(
        "cost has a cycle whose total is too near zero to tell its sign. Round the costs, so that "
        "it is zero or more.");
  }
  tree_.collect(leaving);
  tree_.exchange(entering, leaving, on_tail_side, std::max(amount, 0.0));
}

/// Few listed arcs turn negative, and those are nearly tight already. Only they are priced.
void NetworkSimplex::choose_priced(double limit) {
  priced_.clear();
  next_priced_ = 0;
  limit += 4.0 * kRoundedPrice * max_abs(tree_.potential());
  tree_.append_below(found_, limit, priced_);
  if (!short_list_) return;
  if (short_list_->is_whole) {
    tree_.append_below(graph_, limit, priced_);
  } else {
    tree_.append_below(short_list_->arcs, limit, priced_);
  }
}

NetworkSimplex::Status NetworkSimplex::primal_phase(bool list_is_priced, Context& context) {
  violation_ = kInfinity;
  if (list_is_priced && !price_all()) return Status::kDone;
  do {
    for (int before = -1; pivots_ > before;) {
      before = pivots_;
      choose_priced(kPricedReach * violation_);
      double violation = 0.0;
      for (Arc entering{}; price_list(entering); primal_pivot(entering)) {
        if (!count_pivot(context)) return Status::kStalled;
        violation -= tree_.rounded_reduced_cost(entering);
      }
      violation_ = std::max(violation, 0.0) / std::max(pivots_ - before, 1);
    }
    context.check();
  } while (price_all());
  return Status::kDone;
}

}  // namespace debiaslp::detail
