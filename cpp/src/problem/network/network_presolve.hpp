#pragma once

#include "problem/model.hpp"
#include "problem/network/reduced_network.hpp"

namespace debiaslp::detail {

/// An imbalance up to this share of ‖b‖₁ is rounding, as from single precision.
inline constexpr double kBalanceTolerance = 1e-6;
/// The same for ‖σ‖₁: a mean of terms that cancel keeps the rounding of the terms.
inline constexpr double kCancellationTolerance = 1e-10;

/// A reduced network, which many calls may share, with what one call's data add.
class NetworkPresolve final : public Presolve {
 public:
  NetworkPresolve(const Model& model, std::shared_ptr<const ReducedNetwork> reduced,
                  const Purpose& purpose)
      : sigma(purpose.sigma.begin(), purpose.sigma.end()),
        drops_prohibitive_arcs(purpose.own_units && reduced->prohibitive_cost < kInfinity),
        model_(model),
        reduced_(std::move(reduced)) {
    sigma.resize(model.constraints, 0.0);
  }

  const Model& model() const override { return model_; }
  std::unique_ptr<Backend> backend() const override;
  std::vector<int> unbounded_variables() const override { return reduced_->free_variables(); }
  const ReducedNetwork& reduced() const { return *reduced_; }

  Vector sigma;
  /// Under the default r, arcs of prohibitive cost carry no penalty unless b needs one of them.
  const bool drops_prohibitive_arcs;

 private:
  const Model& model_;
  std::shared_ptr<const ReducedNetwork> reduced_;
};

}  // namespace debiaslp::detail
