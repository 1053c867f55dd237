#include "problem/network/network_model.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// Costs from kStandIn up stand for +inf, if they are all kStandInGap times any other cost.
constexpr double kStandIn = 1e15;
constexpr double kStandInGap = 1e6;

}  // namespace

void NetworkModel::remove_forbidden() {
  double least_huge = kInfinity;
  double largest_other = -kInfinity;
  for (const double value : cost) {
    if (value >= kStandIn) {
      least_huge = std::min(least_huge, value);
    } else {
      largest_other = std::max(largest_other, std::abs(value));
    }
  }
  const bool stands_in = largest_other > 0.0 && least_huge >= kStandInGap * largest_other;
  const double forbidden = stands_in ? least_huge : kInfinity;
  for (int j = 0; j < variables(); ++j) {
    is_absent_[j] = static_cast<char>(cost[j] >= forbidden);
    if (is_absent_[j]) cost[j] = 0.0;
  }
  require_finite(cost, "cost");
}

void NetworkModel::set_up(Network network) {
  Control control;
  Context context(control);
  try {
    reduced_ = std::make_shared<ReducedNetwork>(std::move(network), context);
  } catch (const UnboundedError&) {
    failure_ = std::current_exception();
  }
}

std::shared_ptr<const ReducedNetwork> NetworkModel::shared_network() const {
  if (!failure_) return reduced_;
  try {
    std::rethrow_exception(failure_);
  } catch (const UnboundedError& error) {
    if (sense == Sense::kMinimize) throw;
    throw UnboundedError(text("cost has a positive cycle through the nodes ", listing(error.rows()),
                              ", so the total has no maximum. Give those arcs capacities."),
                         error.rows());
  }
}

Vector NetworkModel::negated_costs() const {
  Vector costs = negative(cost);
  for (int j = 0; j < variables(); ++j) {
    if (upper(j) == 0.0) costs[j] = kInfinity;
  }
  return costs;
}

void NetworkModel::column(int variable, SparseVector& out) const {
  const Ends arc = ends(variable);
  out = {{arc.tail, 1.0}, {arc.head, arc.head_sign}};
  if (arc.head < arc.tail) std::swap(out[0], out[1]);
  if (arc.head == arc.tail) out.clear();
}

std::vector<SparseVector> NetworkModel::balances(Context& /*context*/) const {
  const ReducedNetwork& reduced = *shared_network();
  std::vector<SparseVector> result(reduced.components.count);
  reduced.network().for_each_row([&](int node, int row, double sign) {
    result[reduced.components.label[node]].push_back({row, sign});
  });
  return result;
}

}  // namespace debiaslp::detail
