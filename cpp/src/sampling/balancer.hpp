#pragma once

#include <mutex>

#include "newton/matrix_constraints.hpp"

namespace debiaslp::detail {

/// Conditions a change e in b on the balances Wᵀe = 0, by moving its Gaussian part L·N(0, I).
/// With L = I, this is the orthogonal projection. Safe to share between threads.
class Balancer {
 public:
  Balancer(const std::vector<SparseVector>& balances, SparseMatrix root, Context& context);

  /// b − origin is the change; an empty origin is zero.
  void balance(Vector& b, View<double> origin = {}) const;
  /// The transpose of that map: afterwards, weights · e is what it was for e balanced.
  void pull_back(Vector& weights) const;

 private:
  SparseMatrix root_;
  std::vector<SparseVector> balances_;      // those that L can move
  std::unique_ptr<AnalysedMatrix> effect_;  // WᵀL
  std::unique_ptr<MatrixConstraints> gram_;
  mutable std::mutex solving_;
};

}  // namespace debiaslp::detail
