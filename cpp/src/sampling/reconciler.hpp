#pragma once

#include <optional>

#include "problem/model.hpp"
#include "sampling/balancer.hpp"
#include "sampling/placement.hpp"

namespace debiaslp::detail {

/// Makes data keep the balances that every feasible b has. Safe to share between threads.
///
/// Gaussian parts are conditioned on the balances that they do not keep by themselves. What
/// rounding leaves of the other balances is spread over the rounded entries, by their variances.
/// The estimate and its replicates get the same linear correction, so intervals stay valid.
class Reconciler {
 public:
  /// Moves the estimate `b` onto the balances. Throws if it is far beyond its own error from one.
  Reconciler(const Model& model, const std::vector<Part>& parts, Vector& b, Context& context);

  /// b − origin is a change of b, which is made to keep the balances. An empty origin is zero.
  void balance(Vector& b, View<double> origin = {}) const;
  /// Makes weights on a balanced change into the same weights on the change before balancing.
  void pull_back(Vector& weights) const;

  const std::vector<SparseVector>& balances() const { return balances_; }

 private:
  std::vector<SparseVector> balances_;
  std::optional<Balancer> conditioning_;
  std::optional<Balancer> spreading_;
};

}  // namespace debiaslp::detail
