#pragma once

#include <debiaslp/certificate.hpp>
#include <debiaslp/error.hpp>

#include "solver/smoothing.hpp"
#include "support/buffer.hpp"

// What every solution must meet before it leaves a Workspace. Each kind of problem measures it.
namespace debiaslp::detail {

/// As in Certificate, for one solution.
struct Residuals {
  double primal = 0.0;
  double dual = 0.0;
  double gap = 0.0;

  /// False if one is NaN.
  bool within(const Residuals& tolerance) const {
    return primal <= tolerance.primal && dual <= tolerance.dual && gap <= tolerance.gap;
  }
};

/// A vertex is exact but for rounding, so this leaves room for a badly conditioned basis only.
inline constexpr Residuals kPlainTolerance{1e-9, 1e-9, 1e-9};
/// The barrier method aims at 1e-10 and 1e-8, and may stall at a hundred times that.
inline constexpr Residuals kPenalizedTolerance{1e-7, 1e-5, 0.0};

/// Raises `worst` to error / terms. An error of 0 passes whatever the terms, and NaN never does.
inline void note_residual(double error, double terms, double& worst) {
  if (!(error <= worst * terms)) worst = error / terms < kInfinity ? error / terms : kInfinity;
}

/// The reduced cost at which x is stationary: cost_scale · p′(−x/r).
inline double stationary_cost(const Smoothing& smoothing, double x) {
  if (smoothing.penalty->is_barrier() && !(x > 0.0)) return kInfinity;
  return smoothing.cost_scale * smoothing.penalty->slope(-x / smoothing.r);
}

[[noreturn]] inline void throw_uncertified() {
  throw ConvergenceError(
      "No solution passed the check of its rows and of its optimality. Express costs, rows and "
      "columns in units of similar size, and remove rows that nearly repeat others.");
}

/// Takes the larger residuals, and adds the counts.
inline void accumulate(Certificate& total, const Certificate& part) {
  total.primal_residual = std::max(total.primal_residual, part.primal_residual);
  total.dual_residual = std::max(total.dual_residual, part.dual_residual);
  total.duality_gap = std::max(total.duality_gap, part.duality_gap);
  total.fallbacks += part.fallbacks;
  total.retries += part.retries;
}

}  // namespace debiaslp::detail
