#pragma once

#include "problem/backend.hpp"
#include "problem/workspace.hpp"

// The inside of Workspace, for the sources that define its functions.
namespace debiaslp::detail {

struct WarmStarts {
  std::shared_ptr<const Basis> basis;
  bool uses_working_set = false;
  double start_share = 0.0;  // of the working set, which needs neither of the points below
  WarmStart at_r;
  WarmStart at_half_r;
};

struct Workspace::State {
  State(const Presolve& given, std::shared_ptr<const WarmStarts> given_starts)
      : presolve(given), backend(given.backend()), starts(std::move(given_starts)) {
    if (starts && starts->basis) backend->start_from(*starts->basis);
    if (starts) working_set.fix_start_share(starts->start_share);
  }

  /// Sets `form`, and makes it the backend's last.
  const StandardForm& use_form(bool barrier, Context& context);
  bool uses_working_set() const;
  /// Goes near x s = mu in `form`. False if the working set is not used for it, or fails.
  bool centre_on_working_set(double mu, Context& context);
  void solve_penalized(const Smoothing& smoothing, const WarmStart* warm, PenalizedSolution& out,
                       Context& context);
  /// Postsolves the solver's point into `out`, and checks it, with refinement if need be.
  bool certify_penalized(const Smoothing& smoothing, View<double> standard_x,
                         PenalizedSolution& out, Context& context);
  /// Records residuals that pass, and counts a retry for those that do not.
  bool accept(const Residuals& residuals, const Residuals& tolerance) const;
  /// Completes a solution that has its x at r/2. `at_r` may be its own x.
  void extrapolate(View<double> at_r, DebiasedSolution& solution) const;

  const Presolve& presolve;
  std::unique_ptr<Backend> backend;
  std::shared_ptr<const WarmStarts> starts;
  WarmStart pilot;
  BarrierSolver solver;
  WorkingSetSolver working_set;
  bool keeps_weights = false;

  // At the loaded b.
  StandardForm form;
  PlainSolution plain;
  bool has_plain = false;
  /// Of the solution that the working set still holds, if any.
  Smoothing last_on_working_set;
};

/// 2 · at_half_r − at_r, which is the estimator and its derivative alike.
inline void extrapolate(View<double> at_r, View<double> at_half_r, Vector& out) {
  out.resize(at_r.size());
  for (int j = 0; j < length(at_r); ++j) out[j] = 2.0 * at_half_r[j] - at_r[j];
}

}  // namespace debiaslp::detail
