#include <debiaslp/limits.hpp>

#include "problem/network/network_model.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// A capacity this many times ‖b‖₁ would only drown the flows in rounding.
constexpr double kNonBindingCapacity = 1e5;

class FlowModel final : public NetworkModel {
 public:
  /// Empty `tail` and `head` mean a square matrix of costs.
  FlowModel(View<int> tail, View<int> head, View<double> costs, View<double> capacity, int nodes)
      : tail_(tail.begin(), tail.end()), head_(head.begin(), head.end()) {
    constraints = nodes;
    for (int j = 0; j < length(tail_); ++j) {
      if (tail_[j] != head_[j]) continue;
      loops_.push_back({j, costs[j], capacity.empty() ? kInfinity : capacity[j]});
    }
    // A matrix has no loops. In a list of arcs, only a profitable one is ever used.
    set_arcs(costs, [&](int j) {
      return tail_of(j) != head_of(j) || (!tail_.empty() && !(costs[j] >= 0.0));
    });
    for (int j = 0; j < length(capacity); ++j) {
      has_negative_cost_ = has_negative_cost_ || cost[j] < 0.0;
      if (capacity[j] > kLargestInput) continue;
      capacity_.resize(capacity.size(), kInfinity);
      capacity_[j] = capacity[j];
      if (upper(j) > 0.0) ascending_capacities_.push_back(capacity[j]);
    }
    std::sort(ascending_capacities_.begin(), ascending_capacities_.end());
    set_up(network(kInfinity));
  }

  std::shared_ptr<const Presolve> presolve(View<double> b, const Purpose& purpose,
                                           Context& context) const override {
    double net = 0.0;
    for (const double value : b) net += value;
    if (std::abs(net) >
        kBalanceTolerance * sum_abs(b) + kCancellationTolerance * sum_abs(purpose.sigma)) {
      throw InputError(text("The net flows in b sum to ", net,
                            ", not to zero. Pass outflow minus inflow for every node. If the "
                            "difference is rounding, subtract their mean from each. ",
                            imbalance_remedy()));
    }
    const std::shared_ptr<const ReducedNetwork> shared = shared_network();
    double traffic = sum_abs(b) + sum_abs(purpose.sigma);
    // Negative cycles fill capacities whatever b is, so try keeping ever more of them.
    for (auto next = ascending_capacities_.begin();; traffic += *next++) {
      for (; next != ascending_capacities_.end() && *next < kNonBindingCapacity * traffic; ++next) {
        if (has_negative_cost_) traffic += *next;
      }
      if (next == ascending_capacities_.end())
        return std::make_shared<NetworkPresolve>(*this, shared, purpose);
      try {
        return std::make_shared<NetworkPresolve>(
            *this, std::make_shared<ReducedNetwork>(network(*next), context), purpose);
      } catch (const UnboundedError&) {
        continue;
      }
    }
  }

  std::shared_ptr<Model> negated() const override {
    Vector costs = negated_costs();
    Vector capacity(tail_.size());
    for (int j = 0; j < length(capacity); ++j) capacity[j] = upper(j);
    for (const Loop& loop : loops_) {
      if (std::isfinite(loop.cost)) costs[loop.variable] = -loop.cost;
      capacity[loop.variable] = loop.capacity;
    }
    return std::make_shared<FlowModel>(tail_, head_, costs, capacity, constraints);
  }

  std::string imbalance_remedy() const override {
    return "If the difference is real, add a node that takes it up, with arcs at what that costs.";
  }

  Ends ends(int variable) const override { return {tail_of(variable), head_of(variable), -1.0}; }

 private:
  struct Loop {
    int variable;
    double cost;
    double capacity;
  };

  int tail_of(int j) const { return tail_.empty() ? j / constraints : tail_[j]; }
  int head_of(int j) const { return head_.empty() ? j % constraints : head_[j]; }

  /// Each capacity below `non_binding` becomes a node that the arc and its slack fill together.
  Network network(double non_binding) const {
    Network result;
    result.variables = variables();
    result.rows = constraints;
    for (int row = 0; row < constraints; ++row) result.nodes.push_back({row, 1.0});
    const auto capped = [&](int j) { return upper(j) > 0.0 && upper(j) < non_binding; };
    const auto extra =
        std::lower_bound(ascending_capacities_.begin(), ascending_capacities_.end(), non_binding) -
        ascending_capacities_.begin();
    result.graph.reset(constraints + static_cast<int>(extra));
    for (int j = 0; j < variables(); ++j) {
      if (upper(j) == 0.0) continue;
      const int end = capped(j) ? length(result.nodes) : head_of(j);
      result.graph.add_arc(tail_of(j), end, cost[j]);
      result.variable.push_back(j);
      if (!capped(j)) continue;
      result.nodes.push_back({-1, 0.0});
      result.capacities.push_back({end, head_of(j), upper(j), result.graph.arcs() - 1});
      result.graph.add_arc(head_of(j), end, 0.0);
      result.variable.push_back(-1);
    }
    result.graph.shrink_to_fit();
    result.variable.shrink_to_fit();
    return result;
  }

  std::vector<int> tail_;
  std::vector<int> head_;
  std::vector<Loop> loops_;
  Vector ascending_capacities_;  // those that are positive
  bool has_negative_cost_ = false;
};

}  // namespace

std::shared_ptr<const Model> flow_model(View<double> cost, int nodes) {
  if (nodes < 1) throw InputError("cost has no nodes. Pass a square matrix with at least one.");
  require_within_limit(1.0 * nodes * nodes, limits::kSize, "cost", "Pass a sparse list of arcs");
  require_length(cost.size(), static_cast<std::size_t>(nodes) * nodes, "cost",
                 "nodes × nodes values");
  return std::make_shared<FlowModel>(View<int>(), View<int>(), cost, View<double>(), nodes);
}

std::shared_ptr<const Model> arc_model(View<int> tail, View<int> head, View<double> cost,
                                       View<double> capacity, int nodes) {
  if (cost.empty()) throw InputError("cost has no arcs. Pass at least one.");
  require_within_limit(static_cast<double>(cost.size()), limits::kSize, "cost", "Use fewer arcs");
  require_length(tail.size(), cost.size(), "tail", "one node for each cost");
  require_length(head.size(), cost.size(), "head", "one node for each cost");
  if (!capacity.empty()) {
    require_length(capacity.size(), cost.size(), "capacity", "one for each cost");
  }
  double needed = nodes;
  for (int j = 0; j < length(cost); ++j) {
    const auto [low, high] = std::minmax(tail[j], head[j]);
    if (low < 0 || (nodes != 0 && high >= nodes)) {
      throw InputError(text("tail and head of arc ", j, " are ", tail[j], " and ", head[j],
                            ". Number the nodes from 0, below their count."),
                       {}, {j});
    }
    if (!capacity.empty() && !(capacity[j] >= 0.0)) {
      throw InputError(
          text("capacity of arc ", j, " is ", std::isnan(capacity[j]) ? "NaN" : "negative",
               ". Pass a non-negative number, or inf for no limit."),
          {}, {j});
    }
    needed = std::max(needed, high + 1.0);
  }
  require_within_limit(needed, limits::kSize, "The nodes in tail and head",
                       "Number the nodes 0, 1, 2, ...");
  return std::make_shared<FlowModel>(tail, head, cost, capacity, static_cast<int>(needed));
}

}  // namespace debiaslp::detail
