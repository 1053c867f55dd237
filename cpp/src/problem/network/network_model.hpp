#pragma once

#include <exception>

#include "problem/network/network_presolve.hpp"

namespace debiaslp::detail {

/// What transport and flow share: a network whose set-up is paid once.
class NetworkModel : public Model {
 public:
  std::vector<SparseVector> balances(Context& context) const override;
  bool is_network() const override { return true; }
  void column(int variable, SparseVector& out) const override;
  double lower(int /*variable*/) const override { return 0.0; }
  double upper(int variable) const final {
    if (is_absent_[variable]) return 0.0;
    return capacity_.empty() ? kInfinity : capacity_[variable];
  }

 protected:
  /// Sets the cost and the bounds. An arc whose cost is +inf, or a stand-in for it, gets an upper
  /// bound of 0; so do those for which `is_arc(index)` is false.
  template <class IsArc>
  void set_arcs(View<double> costs, const IsArc& is_arc) {
    cost.assign(costs.begin(), costs.end());
    is_absent_.assign(cost.size(), 0);
    for (int j = 0; j < variables(); ++j) {
      if (!is_arc(j)) cost[j] = kInfinity;
    }
    remove_forbidden();
  }

  /// A negative cycle is kept, to be reported when a solution is asked for.
  void set_up(Network network);
  std::shared_ptr<const ReducedNetwork> shared_network() const;

  /// −c, with +inf where there is no arc.
  Vector negated_costs() const;

  Mask is_absent_;
  Vector capacity_;  // empty if no arc has one

 private:
  void remove_forbidden();

  std::shared_ptr<const ReducedNetwork> reduced_;
  std::exception_ptr failure_;
};

std::shared_ptr<const Model> transport_model(View<double> cost, int sources, int targets);
std::shared_ptr<const Model> flow_model(View<double> cost, int nodes);
std::shared_ptr<const Model> arc_model(View<int> tail, View<int> head, View<double> cost,
                                       View<double> capacity, int nodes);

}  // namespace debiaslp::detail
