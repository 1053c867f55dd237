#pragma once

#include <debiaslp/control.hpp>
#include <debiaslp/penalty.hpp>
#include <debiaslp/problem.hpp>
#include <memory>
#include <vector>

namespace debiaslp {

/// The expansion  x(r, b′) ≈ x* + r d* + M*(b′ − b)  at a unique optimum. Safe to share.
class LimitLaw {
 public:
  /// Throws AssumptionError if the optimum is not unique.
  LimitLaw(const Problem& problem, View<double> b, const PenaltyPtr& penalty = exp_penalty(),
           const Control& control = {});

  const std::vector<double>& x_star() const;
  /// 1 where x* is zero (or at another bound).
  const std::vector<char>& zero_set() const;
  const std::vector<double>& d_star() const;

  /// M* db, without forming M*. A db outside the range of A is first projected onto it.
  std::vector<double> apply(View<double> db) const;

  /// M*, row-major, variables × constraints.
  std::vector<double> m_star() const;

  /// M* cov M*ᵀ, row-major. `cov` is a matrix or one variance an entry of b.
  std::vector<double> covariance(View<double> cov) const;

  /// The diagonal of covariance(cov), in memory proportional to the variables.
  std::vector<double> variance(View<double> cov) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace debiaslp
