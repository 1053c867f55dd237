#pragma once

#include <optional>

#include "sampling/reconciler.hpp"

namespace debiaslp::detail {

/// The parts of a data set, joined into one b for a model. Safe to share between threads.
class Resampler {
 public:
  Resampler(const Model& model, Dataset data, Context& context);

  /// The estimate, moved onto the balances that it may miss by its errors or by rounding.
  const Vector& b() const { return b_; }
  const Vector& sigma() const { return sigma_; }
  const std::vector<int>& thin_cells() const { return thin_; }
  /// The largest share of a part's data that lies in thin cells.
  double thin_share() const { return thin_share_; }

  const std::vector<Part>& parts() const { return parts_; }
  const Reconciler& balancer() const { return *reconciler_; }

  /// Those of the smallest sample.
  double observations() const { return observations_; }

  /// The same seed and replicate give the same b.
  void draw(std::uint64_t seed, std::uint64_t replicate, Vector& b) const;

  /// Visits the columns of a root of b's covariance. Throws AssumptionError if one leaves the
  /// range of A, where the solution has no derivative.
  void visit_root(const std::function<void(const Vector&)>& visit) const;

 private:
  std::vector<Part> parts_;
  Vector b_;
  Vector sigma_;
  std::vector<int> thin_;
  double thin_share_ = 0.0;
  double observations_ = kInfinity;
  std::optional<Reconciler> reconciler_;
};

}  // namespace debiaslp::detail
