#include "solver/network/network_simplex.hpp"

#include <debiaslp/error.hpp>

namespace debiaslp::detail {
namespace {

// With more of a start's arcs infeasible, the potentials move too far for the shorter list.
constexpr double kFarShare = 0.2;
// With fewer, the pivots cost less than the way to the clusters and back.
constexpr double kLeastClusterShare = 0.01;
// A potential sums the costs along a path, which is seldom longer than this.
constexpr double kPathLength = 1e3;
// However large the potentials, prices are tied only within 1e-4 of the least cost.
constexpr double kLeastCostRange = 1e9;
// For each node. A solve takes a few from a start, and some tens from nothing.
constexpr double kMostWarmPivots = 40.0;
constexpr double kMostColdPivots = 2e3;
// A guess that needs more than this saves nothing.
constexpr double kMostGuessPivots = 2.0;
// A round of repairs mends the flows down to this share of the worst, so forty reach any double.
constexpr double kRepairRange = 1e-12;
constexpr int kMostRepairs = 40;
// A reduced cost this many margins from zero may still be a tie that rounding has spread.
constexpr double kTightMargins = 100.0;
// Such a solve takes far longer than its allocations.
constexpr int kLeastReleasedNodes = 2048;

int pivot_limit(double per_node, int nodes) {
  return static_cast<int>(std::min(1e9, per_node * (nodes + 5)));
}

}  // namespace

NetworkSimplex::NetworkSimplex(const Graph& graph, const CostScales& scales,
                               View<double> feasible_dual)
    : graph_(graph),
      scales_(scales),
      ordinary_price_(kPathLength * scales.typical),
      tied_potential_(scales.least > 0.0 ? std::min(ordinary_price_, kLeastCostRange * scales.least)
                                         : ordinary_price_),
      feasible_dual_(feasible_dual) {}

// Prohibitive costs, and the potentials that they cause, must not hide the other costs.
double NetworkSimplex::margin(const Arc& arc) const {
  const Vector& potential = tree_.potential();
  const double cost = std::abs(arc.cost);
  const double ends = std::abs(potential[arc.tail]) + std::abs(potential[arc.head]);
  return kPriceRounding * (scales_.least + std::min(cost, ordinary_price_) +
                           std::min(ends, tied_potential_) + kPriceRounding * (cost + ends));
}

bool NetworkSimplex::is_tight(int arc, int tail, int head) const {
  const Arc own{arc, tail, head, graph_.cost()[arc]};
  return reduced_cost(own) <= kTightMargins * margin(own);
}

bool NetworkSimplex::count_pivot(Context& context) {
  if (++pivots_ % 256 == 0) context.check();
  return pivots_ <= most_pivots_;
}

void NetworkSimplex::use_own_short_list(std::vector<Arc> arcs) {
  own_short_list_ = std::make_unique<ShortList>(std::move(arcs), graph_);
  short_list_ = own_short_list_.get();
}

std::shared_ptr<const NetworkSimplex::Start> NetworkSimplex::start() const {
  SpanningTree tree = tree_;
  // A pivot costs its subtree, and subtrees are smallest below a tree's centroid.
  std::vector<int> centroids;
  int half = 0;
  for (const int node : tree.collect(tree_.root())) {
    if (node == tree_.root()) continue;
    if (tree_[node].parent == tree_.root()) {
      half = tree_[node].size / 2;
      centroids.push_back(node);
    } else if (tree_[node].size > half) {
      centroids.back() = node;
    }
  }
  for (const int node : centroids) tree.raise_to_top(node);
  auto result = std::make_shared<Start>(std::move(tree), graph_, scales_.fine);
  result->has_narrow_cuts = ShortLists::holds_all(graph_) && has_narrow_cuts(graph_, result->tree);
  if (result->has_narrow_cuts) result->contraction = contract(result->tree);
  const View<int> preorder = result->tree.collect(tree_.root());
  result->preorder.assign(preorder.begin(), preorder.end());
  return result;
}

NetworkSimplex::Status NetworkSimplex::solve_warm(const Start& start, Context& context) {
  const int nodes = graph_.nodes();
  most_pivots_ = pivot_limit(kMostWarmPivots, nodes);
  tree_ = start.tree;
  forgiven_.assign(nodes, 0);
  found_.clear();
  set_empty_cells_aside();
  const double worst = set_flows();
  int infeasible = 0;
  for (int node = 0; node < nodes; ++node)
    infeasible += static_cast<int>(infeasibility(node) > 0.0);
  shortcuts_.long_list = infeasible > kFarShare * nodes && ShortLists::has_longer(graph_);
  short_list_ = &start.short_lists.get(shortcuts_.long_list, context);
  drop_arcs_of_cells_aside();
  has_narrow_cuts_ = start.has_narrow_cuts;
  if (start.contraction && cells_aside_.empty() && infeasible > kLeastClusterShare * nodes &&
      solve_clusters(*start.contraction, context)) {
    // Rounding may have hidden a cheaper arc from the clusters.
    return finish_unpriced(context);
  }
  return finish(worst, context);
}

NetworkSimplex::Status NetworkSimplex::solve_from_guess(View<double> guess, Context& context) {
  most_pivots_ = pivot_limit(kMostGuessPivots, graph_.nodes());
  forget_start();
  grow_heaviest_tree(guess);
  return finish_unpriced(context);
}

void NetworkSimplex::forget_start() {
  forgiven_.assign(graph_.nodes(), 0);
  short_list_ = nullptr;
  has_narrow_cuts_ = false;
  cells_aside_.clear();
  found_.clear();
}

/// Supplies go to the root for free, and demands come from it at a cost above that of any path.
/// Arcs without flow point to the root, and flows are multiples of one unit, so none cycles.
NetworkSimplex::Status NetworkSimplex::solve_cold(Context& context) {
  const int nodes = graph_.nodes();
  most_pivots_ = pivots_ + pivot_limit(kMostColdPivots, nodes);
  double total = 0.0;
  for (const Wide& supply : supplies_->amount) total += std::abs(supply.high);
  const double unit = total > 0.0 ? std::ldexp(1.0, std::max(std::ilogb(total) - 51, -1074)) : 1.0;
  const double prohibitive = 2.0 * (max_abs(graph_.cost()) + scales_.fine) * (nodes + 1);
  tree_.plant(nodes);
  for (int node = 0; node < nodes; ++node) {
    const double supply = std::nearbyint(supplies_->amount[node].high / unit) * unit;
    tree_[node] = {std::abs(supply), supply < 0.0 ? -prohibitive : 0.0, nodes, -1, 1,
                   supply >= 0.0};
  }
  tree_.refresh_potentials();
  forget_start();
  found_ = short_arcs(graph_, feasible_dual_, scales_.fine, false, context);
  if (primal_phase(false, context) == Status::kStalled) return Status::kStalled;
  // What artificial arcs still carry is rounding, or else a shortfall that finish() will prove.
  bool repriced = false;
  for (int node = 0; node < nodes; ++node) {
    if (tree_[node].arc >= 0) continue;
    repriced = repriced || !tree_[node].upward;
    tree_[node] = {0.0, 0.0, nodes, -1, tree_[node].size, true};
  }
  if (repriced) {
    tree_.refresh_potentials();
    if (primal_phase(false, context) == Status::kStalled) return Status::kStalled;
  }
  return finish(set_flows(), context);
}

/// An unused arc of huge cost in the tree would leave the potentials no digits for the others.
bool NetworkSimplex::detach_prohibitive_arcs() {
  double dearest = scales_.largest_profit;
  for (int node = 0; node < graph_.nodes(); ++node) {
    if (tree_[node].flow > 0.0) dearest = std::max(dearest, std::abs(tree_[node].rise));
  }
  if (max_abs(potentials()) <= scales_.potential_limit(dearest, graph_.nodes())) return false;
  bool found = false;
  for (int node = 0; node < graph_.nodes(); ++node) {
    if (tree_[node].flow != 0.0 || std::abs(tree_[node].rise) <= dearest) continue;
    tree_.detach(node, 0.0);
    found = true;
  }
  return found;
}

/// finish() from a tree that may be dual infeasible, whatever its flows.
NetworkSimplex::Status NetworkSimplex::finish_unpriced(Context& context) {
  const double worst = set_flows();
  if (worst > 0.0) return finish(worst, context);
  if (primal_phase(true, context) == Status::kStalled) return Status::kStalled;
  return finish(set_flows(), context);
}

/// To an optimal tree whose exact flows are feasible. `worst` is what set_flows() returned. If that
/// is 0 the tree must be dual feasible, and otherwise it should be nearly so.
NetworkSimplex::Status NetworkSimplex::finish(double worst, Context& context) {
  bool detached = false;
  for (int round = 0; round < kMostRepairs; ++round) {
    bool list_is_priced = true;
    if (worst == 0.0) bring_empty_cells_back();
    if (worst > 0.0) {
      if (!short_list_)
        use_own_short_list(short_arcs(graph_, potentials(), scales_.fine, false, context));
      const Status status = dual_phase(kRepairRange * worst, context);
      if (status != Status::kDone) return status;
    } else if (!detached && detach_prohibitive_arcs()) {
      detached = true;
      list_is_priced = false;
    } else {
      return Status::kDone;
    }
    if (primal_phase(list_is_priced, context) == Status::kStalled) break;
    worst = set_flows();
  }
  return Status::kStalled;
}

/// Whatever runs until the next solve, such as the barrier method, can then use that memory.
void NetworkSimplex::release_scratch() {
  if (graph_.nodes() < kLeastReleasedNodes) return;
  short_list_ = nullptr;
  release(own_short_list_, found_, priced_, infeasible_, near_tight_, cut_search_, head_potential_,
          steps_, net_, mass_, excess_share_);
}

bool NetworkSimplex::solve(const Supplies& supplies, const Start* start, Context& context,
                           View<double> guess) {
  supplies_ = &supplies;
  crossings_.clear();
  pivots_ = 0;
  shortcuts_ = {};
  Status status = start ? solve_warm(*start, context) : Status::kStalled;
  fell_back_ = start != nullptr && status == Status::kStalled;
  if (!start && !guess.empty()) status = solve_from_guess(guess, context);
  if (status == Status::kStalled) status = solve_cold(context);
  if (status == Status::kStalled) {
    throw ConvergenceError(
        "The network simplex stalled. Narrow the range of the costs and of the entries of b.");
  }
  release_scratch();
  flows_.clear();
  flows_.reserve(graph_.nodes());
  for (int index = 0; index < graph_.nodes(); ++index) {
    const SpanningTree::Node& node = tree_[index];
    if (node.arc < 0 || node.flow <= 0.0) continue;
    flows_.push_back({node.arc, node.upward ? index : node.parent,
                      node.upward ? node.parent : index, node.flow});
  }
  if (start && graph_.nodes() >= kLeastReleasedNodes) tree_.keep_potentials_only();
  return status == Status::kDone;
}

}  // namespace debiaslp::detail
