#pragma once

#include "problem/model.hpp"

namespace debiaslp::detail {

/// One thread's backend and solver, for one b at a time.
struct Workspace {
  explicit Workspace(const Presolve& presolve) : backend(presolve.backend()) {}

  /// Solves the penalized program at the loaded b. Sets `form`, and leaves the solver's results.
  void solve(const Smoothing& smoothing, const WarmStart* warm, Vector& x, Context& context);

  /// The final D of that solve.
  Vector weights();

  std::unique_ptr<Backend> backend;
  BarrierSolver solver;
  StandardForm form;

 private:
  WorkingSetSolver working_set_;
  bool used_working_set_ = false;
};

/// x̂ = 2 x(r/2) − x(r), written over x(r/2).
inline void extrapolate(View<double> at_r, Vector& at_half) {
  for (int j = 0; j < length(at_r); ++j) at_half[j] = 2.0 * at_half[j] - at_r[j];
}

void require_valid(const PenaltyPtr& penalty, double r, double cost_scale);
void require_valid_rhs(const Model& model, View<double> b);

}  // namespace debiaslp::detail
