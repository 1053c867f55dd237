#include "solver/network_simplex.hpp"

#include <debiaslp/error.hpp>

namespace debiaslp::detail {
namespace {

constexpr double kPriceRounding = 1e-13;
// As shares of ‖b‖₁ = 2⁶⁰ units: a flow that is only rounding in b, and a shortfall to forgive.
constexpr double kTotalUnits = 1152921504606846976.0;
constexpr auto kNoFlow = static_cast<std::int64_t>(1e-15 * kTotalUnits);
constexpr auto kForgiven = static_cast<std::int64_t>(1e-10 * kTotalUnits);

}  // namespace

/// Every node starts as a child of the root.
void NetworkSimplex::plant() {
  const int root = graph_->nodes();
  prohibitive_ = 2.0 * (max_abs(graph_->cost()) + slack_) * (root + 1);
  tree_.assign(root + 1, {0, 0.0, root, -1, 1, 0, true});
  order_.resize(root + 1);
  moved_.resize(root + 1);
  potential_.assign(root + 1, 0.0);
  padded_potential_.assign(root + 1, 0.0);
  tree_[root] = {0, 0.0, -1, -1, root + 1, 0, true};
  order_[0] = root;
  for (int node = 0; node < root; ++node) order_[node + 1] = node;
}

/// Sets the tree's flows. A subtree whose arc would run backwards moves to the root: supplies go
/// there for free, and demands come at a cost above that of any path. Arcs without flow point to
/// the root, which prevents cycling.
void NetworkSimplex::carry(View<double> b) {
  const int root = graph_->nodes();
  const double total = sum_abs(b);
  unit_ = total > 0.0 ? total : 1.0;
  for (int node = 0; node < root; ++node) {
    tree_[node].flow = static_cast<std::int64_t>(b[node] / unit_ * kTotalUnits);
    tree_[node].size = 1;
  }
  for (int at = root; at > 0; --at) {
    Node& node = tree_[order_[at]];
    const std::int64_t supply = node.flow;
    const bool upward = supply >= 0;
    if (node.arc < 0 || node.upward != upward) {
      node = {0, upward ? 0.0 : -prohibitive_, root, -1, node.size, 0, upward};
    } else {
      tree_[node.parent].flow += supply;
      tree_[node.parent].size += node.size;
    }
    node.flow = std::abs(supply);
  }
  regroup();
  update_potentials(1, root);
}

/// Restores the preorder, given the sizes. Parents still come before their children in order_.
void NetworkSimplex::regroup() {
  const int root = graph_->nodes();
  std::vector<int>& next_free = moved_;
  next_free[root] = 1;
  for (int at = 1; at <= root; ++at) {
    Node& node = tree_[order_[at]];
    node.position = next_free[node.parent];
    next_free[node.parent] += node.size;
    next_free[order_[at]] = node.position + 1;
  }
  for (int node = 0; node < root; ++node) order_[tree_[node].position] = node;
}

// Recomputed from the parent, so that no rounding survives from earlier trees.
void NetworkSimplex::update_potentials(int position, int count) {
  for (int at = position; at < position + count; ++at) {
    const int node = order_[at];
    const double value = potential_[tree_[node].parent] + tree_[node].rise;
    potential_[node] = value;
    padded_potential_[node] = value + kPriceRounding * std::abs(value);
  }
}

/// The most negative reduced cost in the next block of arcs that has one.
bool NetworkSimplex::find_entering(Flow& entering) {
  const std::vector<Run>& runs = graph_->runs();
  const double* cost = graph_->cost().data();
  const auto cheapest = kernels().cheapest;
  const Run* best_run = nullptr;
  double best = 0.0;
  double best_price = 0.0;
  int budget = block_arcs_;
  for (int seen = 0; seen < length(runs) && (budget > 0 || !best_run); ++seen) {
    const Run& run = runs[next_run_];
    if (++next_run_ == length(runs)) next_run_ = 0;
    budget -= run.length;
    const double* heads = padded_potential_.data() + run.head;
    const double price =
        run.length == 1 ? cost[run.first] + *heads : cheapest(cost + run.first, heads, run.length);
    const double margin =
        slack_ + kPriceRounding * (std::abs(potential_[run.tail]) + std::abs(price));
    if (price - potential_[run.tail] + margin < best) {
      best = price - potential_[run.tail];
      best_price = price + 0.25 * margin;
      best_run = &run;
    }
  }
  if (!best_run) return false;
  int k = 0;
  while (cost[best_run->first + k] + padded_potential_[best_run->head + k] > best_price) ++k;
  entering = {best_run->first + k, best_run->tail, best_run->head + k, 0.0};
  return true;
}

void NetworkSimplex::pivot(const Flow& entering) {
  // Flow runs from the apex down to the tail, and from the head up to the apex. The last
  // blocking arc on that way leaves.
  std::int64_t amount = std::numeric_limits<std::int64_t>::max();
  int leaving = -1;
  bool on_tail_side = true;
  int apex = entering.tail;
  for (int other = entering.head; apex != other;) {
    const bool tail_side = tree_[apex].size < tree_[other].size;
    int& climber = tail_side ? apex : other;
    const Node& node = tree_[climber];
    if (node.upward == tail_side && (node.flow < amount || (node.flow == amount && !tail_side))) {
      amount = node.flow;
      leaving = climber;
      on_tail_side = tail_side;
    }
    climber = node.parent;
  }
  if (leaving < 0) {
    throw UnboundedError("cost has a cycle whose total is negative. Raise the costs on it.");
  }
  if (amount > 0) {
    for (int node = entering.tail; node != apex; node = tree_[node].parent) {
      tree_[node].flow += tree_[node].upward ? -amount : amount;
    }
    for (int node = entering.head; node != apex; node = tree_[node].parent) {
      tree_[node].flow += tree_[node].upward ? amount : -amount;
    }
  }
  const double cost = graph_->cost()[entering.arc];
  const Node link{amount, on_tail_side ? cost : -cost, 0, entering.arc, 0, 0, on_tail_side};
  move_subtree(on_tail_side ? entering.tail : entering.head, leaving,
               on_tail_side ? entering.head : entering.tail, link, apex);
}

/// Cuts off the subtree of `last`, and hangs it from `new_parent` by its node `first`.
void NetworkSimplex::move_subtree(int first, int last, int new_parent, Node link, int apex) {
  const int count = tree_[last].size;
  const int from = tree_[last].position;
  for (int node = tree_[last].parent; node != apex; node = tree_[node].parent) {
    tree_[node].size -= count;
  }
  for (int node = new_parent; node != apex; node = tree_[node].parent) tree_[node].size += count;

  // The path from first to last turns over. Each node on it keeps its other descendants.
  auto out = moved_.begin();
  link.parent = new_parent;
  link.size = count;
  int inner_begin = tree_[first].position;
  int inner_end = inner_begin;
  for (int node = first;;) {
    const Node old = std::exchange(tree_[node], link);
    out = std::copy(order_.begin() + old.position, order_.begin() + inner_begin, out);
    out = std::copy(order_.begin() + inner_end, order_.begin() + old.position + old.size, out);
    if (node == last) break;
    inner_begin = old.position;
    inner_end = old.position + old.size;
    link = {old.flow, -old.rise, node, old.arc, count - old.size, 0, !old.upward};
    node = old.parent;
  }

  const int after = tree_[new_parent].position + 1;
  const int to = after <= from ? after : after - count;
  if (after <= from) {
    std::copy_backward(order_.begin() + after, order_.begin() + from,
                       order_.begin() + from + count);
  } else {
    std::copy(order_.begin() + from + count, order_.begin() + after, order_.begin() + from);
  }
  std::copy_n(moved_.begin(), count, order_.begin() + to);
  for (int at = std::min(from, to); at < std::max(from, to) + count; ++at) {
    tree_[order_[at]].position = at;
  }
  update_potentials(to, count);
}

/// Frees artificial arcs that only carry rounding in b. True if there was one.
bool NetworkSimplex::forgive_rounding() {
  bool changed = false;
  for (Node& node : tree_) {
    if (node.arc >= 0 || node.upward || node.flow > kForgiven) continue;
    node.flow = 0;
    node.rise = 0.0;
    node.upward = changed = true;
  }
  if (changed) update_potentials(1, graph_->nodes());
  return changed;
}

bool NetworkSimplex::solve(const Graph& graph, View<double> b, double typical_cost, bool resume,
                           Context& context) {
  graph_ = &graph;
  slack_ = kPriceRounding * typical_cost;
  next_run_ = pivots_ = 0;
  const double run_length = graph.arcs() / std::max(1.0, 1.0 * length(graph.runs()));
  block_arcs_ = static_cast<int>(std::sqrt(graph.arcs() * std::min(run_length, 16.0))) + 1;
  if (!resume) plant();
  carry(b);
  const double limit = std::min(2e9, 1e4 + 2e3 * graph.nodes());
  do {
    for (Flow entering{}; find_entering(entering); pivot(entering)) {
      if (++pivots_ % 128 == 0) context.check();
      if (pivots_ > limit) {
        throw ConvergenceError("The network simplex stalled. Narrow the range of the costs.");
      }
    }
  } while (forgive_rounding());

  flows_.clear();
  for (int index = 0; index < graph.nodes(); ++index) {
    const Node& node = tree_[index];
    if (node.arc < 0 && !node.upward) return false;
    if (node.arc < 0 || node.flow <= kNoFlow) continue;
    flows_.push_back({node.arc, node.upward ? index : node.parent,
                      node.upward ? node.parent : index,
                      static_cast<double>(node.flow) / kTotalUnits * unit_});
  }
  return true;
}

bool NetworkSimplex::is_tight(int arc, int tail, int head) const {
  const double rounding =
      slack_ + kPriceRounding * (std::abs(potential_[tail]) + std::abs(potential_[head]));
  return graph_->cost()[arc] - potential_[tail] + potential_[head] <= 100.0 * rounding;
}

std::vector<int> NetworkSimplex::stranded_nodes() const {
  std::vector<int> nodes;
  for (int index = 0; index < graph_->nodes(); ++index) {
    if (tree_[index].arc < 0 && tree_[index].flow > kForgiven) nodes.push_back(index);
  }
  return nodes;
}

}  // namespace debiaslp::detail
