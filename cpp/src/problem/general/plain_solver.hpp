#pragma once

#include <optional>

#include "problem/general/plain_check.hpp"

namespace debiaslp::detail {

/// A general program's plain solves, each of which ends in a checked answer: a vertex,
/// InfeasibleError or UnboundedError. If no method gives one, it throws ConvergenceError.
/// A copy continues from the same basis.
class PlainSolver {
 public:
  /// Chooses units for right-hand sides like `b`. The model must outlive the solver.
  PlainSolver(const GeneralModel& model, View<double> b);

  /// Starts from the last basis, if there is one. Adds its fallbacks and retries to `counts`.
  void solve(View<double> b, Certificate& counts, Context& context);
  /// Before many copies are made.
  void prepare_warm_starts(Context& context) { simplex_->prepare_warm_starts(context); }

  // These describe the last solve.
  const Vertex& vertex() const { return vertex_; }
  const Residuals& residuals() const { return residuals_; }
  /// Pivots and Newton steps.
  int iterations() const { return iterations_; }
  /// The variables, and then the rows, that leave their bound in some other optimal solution.
  Mask movable(Context& context) const;

 private:
  enum class Start : std::uint8_t { kLastBasis, kLogicals, kInteriorPoint };

  /// A variable's value, or after the variables a row's, for 1 in the simplex method.
  double unit(int column) const;
  void choose_units(View<double> b);
  Simplex new_simplex(View<double> b) const;
  bool start(Start from, View<double> b, Context& context);
  bool start_from_interior_point(View<double> b, Context& context);
  bool run(View<double> b, bool is_retry, Context& context);
  void read_point(View<double> b);
  void read_dual();
  void throw_if_infeasible(View<double> b) const;
  void throw_if_unbounded(View<double> b) const;

  const GeneralModel* model_;
  Vector block_unit_;
  Mask has_trusted_unit_;  // of each variable
  std::optional<Simplex> simplex_;
  Vertex vertex_;
  Residuals residuals_;
  int iterations_ = 0;
};

}  // namespace debiaslp::detail
