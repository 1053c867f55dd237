#pragma once

#include <debiaslp/data.hpp>
#include <optional>

#include "problem/model.hpp"
#include "sampling/balancer.hpp"
#include "sampling/sampler.hpp"

namespace debiaslp::detail {

/// The parts of a data set, joined into one b for a model. Safe to share between threads.
class Resampler {
 public:
  Resampler(const Model& model, Dataset data, Context& context);

  const Vector& b() const { return b_; }
  const Vector& sigma() const { return sigma_; }
  const std::vector<int>& thin_cells() const { return thin_; }
  /// The largest share of a part's data that lies in thin cells.
  double thin_share() const { return thin_share_; }

  const Dataset& parts() const { return data_; }
  /// Where in b a part's entries lie.
  std::vector<int> rows_of(int part) const;
  const Balancer& balancer() const { return *balancer_; }

  /// Those of the smallest sample.
  double observations() const { return observations_; }

  /// The same seed and replicate give the same b.
  void draw(std::uint64_t seed, std::uint64_t replicate, Vector& b) const;

  /// Visits the columns of a root of b's covariance. Throws AssumptionError if one leaves the
  /// range of A, where the solution has no derivative.
  void visit_root(const std::function<void(const Vector&)>& visit) const;

 private:
  void require_balanced_totals() const;

  Dataset data_;
  std::vector<int> offset_;
  Vector b_;
  Vector sigma_;
  std::vector<int> thin_;
  double thin_share_ = 0.0;
  double observations_ = kInfinity;
  std::vector<SparseVector> balances_;
  std::optional<Balancer> balancer_;
};

}  // namespace debiaslp::detail
