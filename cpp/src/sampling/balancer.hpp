#pragma once

#include <mutex>

#include "newton/matrix_constraints.hpp"

namespace debiaslp::detail {

/// A covariance keeps a balance by itself, but for rounding, if the balance has less than this
/// share of the variance that independent entries would give it. To condition on such a remnant
/// would remove a whole direction of the real noise.
inline constexpr double kKeptShare = 1e-3;

/// Conditions a change e in b on the balances Wᵀe = 0, by moving its Gaussian part L·N(0, I).
/// With L = I, this is the orthogonal projection. Safe to share between threads.
class Balancer {
 public:
  Balancer(const std::vector<SparseVector>& balances, SparseMatrix root, Context& context);

  /// b − origin is the change; an empty origin is zero.
  void balance(Vector& b, View<double> origin = {}) const;
  /// The transpose of that map: afterwards, weights · e is what it was for e balanced.
  void pull_back(Vector& weights) const;

  /// False for a balance that L cannot move, once it is conditioned on the earlier ones.
  bool keeps(int balance) const { return kept_[balance] != 0; }

 private:
  SparseMatrix root_;
  Mask kept_;
  std::vector<SparseVector> balances_;      // those that L can move
  std::unique_ptr<AnalysedMatrix> effect_;  // WᵀL
  std::unique_ptr<MatrixConstraints> gram_;
  mutable std::mutex solving_;
};

}  // namespace debiaslp::detail
