#pragma once

#include <cstdint>

#include "solver/simplex/factored_basis.hpp"

namespace debiaslp::detail {

/// min cost·x subject to matrix·x = 0 and bounds on x. The matrix ends with −I, so the last
/// variables, the logicals, are the rows' activities, and b appears only among their bounds.
/// An idle limit of any size then enters no sum. Typical entries, costs and x are about 1.
struct BoundedProgram {
  SparseMatrix matrix;
  /// The transpose of `matrix`.
  SparseMatrix rows;
  Vector cost;
  /// For each variable, the least cost that must not be lost beside huge ones.
  Vector least_cost;
};

/// The bounded-variable simplex method: dual steps reach feasibility, and primal steps optimality.
/// A nonbasic variable may rest between its bounds, so a distant bound is met only if it binds.
/// A copy continues from the same basis.
class Simplex {
 public:
  enum class Status : std::uint8_t { kOptimal, kInfeasible, kUnbounded, kFailed };

  /// `program` must outlive this object. One of the two starts comes before the first solve.
  Simplex(const BoundedProgram& program, Vector lower, Vector upper);

  /// Starts as near zero as the bounds allow. The variables in `eager` go instead to the bound
  /// that their cost favours, if it is near.
  void start_from_logicals(const Mask& eager, Context& context);
  /// Crossover from a nearly optimal point and the rows' duals.
  void start_from_point(const Vector& x, const Vector& dual, Context& context);
  /// Keeps the basis. A variable on a bound moves with it.
  void set_bounds(int j, double lower, double upper);

  Status solve(Context& context);
  /// After an answer failed its check: new factors, and no offsets.
  void prepare_retry(Context& context);
  /// Before many solves from this basis: new factors and exact pricing weights.
  void prepare_warm_starts(Context& context);

  /// After kOptimal or kUnbounded. A value within rounding of a bound is on it.
  Vector point() const;
  /// After kOptimal: the rows' duals, as the sum of a double and its error.
  void dual(Vector& high, Vector& low) const;
  /// After kOptimal: the variables that are off their bound in some optimal solution, though on
  /// it in this one. False if that could not be decided.
  bool find_movable(Mask& movable, Context& context) const;

  /// What was added to dependent equations that nearly agreed, so that they do.
  const Vector& reconciliation() const { return reconciliation_; }
  /// A ray whose cost is only rounding was taken as free of cost.
  bool ignored_ray() const { return ignored_ray_; }
  /// A combination of rows that the bounds cannot meet: after kInfeasible, or the last one that
  /// was offset.
  const Vector& farkas_ray() const { return farkas_ray_; }
  /// That combination is a dependence among equations.
  bool conflict_is_dependence() const { return conflict_is_dependence_; }
  bool has_offsets() const { return max_abs(offsets_) > 0.0; }
  /// After kUnbounded.
  const Vector& descent_ray() const { return descent_ray_; }
  /// Since construction.
  std::int64_t iterations() const { return iterations_; }

 private:
  /// A nonbasic variable whose reduced cost reaches zero after a dual step of `ratio`.
  struct Breakpoint {
    int variable;
    double ratio;
    double size;  // of its entry in the pivot row
  };
  /// A primal step, and the row that ends it; −1 if the entering variable's own bound does.
  struct Blocking {
    int row;
    double step;
  };

  int rows() const { return program_->matrix.rows(); }
  int columns() const { return program_->matrix.columns(); }
  bool can_rise(int j) const { return x_[j] < upper_[j]; }
  bool can_fall(int j) const { return x_[j] > lower_[j]; }
  /// How far a value or a reduced cost is on the wrong side, or 0 if that is within tolerance.
  double primal_violation(int j) const {
    const double excess = std::max(lower_[j] - x_[j], x_[j] - upper_[j]);
    return excess > primal_tolerance_[j] + primal_drift_ ? excess : 0.0;
  }
  double dual_violation(int j) const {
    const double excess = std::max(can_rise(j) ? -reduced_[j] : 0, can_fall(j) ? reduced_[j] : 0);
    return excess > dual_tolerance_[j] + dual_drift_ ? excess : 0.0;
  }

  // simplex.cpp
  bool is_primal_feasible();
  bool is_dual_feasible();
  void refactor(Context& context);
  void compute_pivot_row(int row);
  void expand_pivot_row();
  bool is_pivot_accurate(int row, int entering) const;
  void move(int entering, double step);
  void move_dual(int row, double step);
  void exchange(int row, int entering, double leaving_value);
  bool is_out_of_iterations(Context& context);

  // refinement.cpp
  void compute_primal();
  void compute_dual();
  void refresh_primal();
  void refresh_dual();

  // dual_simplex.cpp
  Status run_dual(Context& context);
  void shift_costs(bool perturb);
  int choose_leaving() const;
  int choose_entering(double sign, double violation, double least_pivot);
  void flip_bounds();
  void update_dual_weights(int row, int entering);
  bool offset_conflict(int leaving, double sign, double violation);

  // primal_simplex.cpp
  Status run_primal(Context& context);
  Status iterate_primal(Context& context);
  void widen_bounds(bool perturb);
  int choose_improving() const;
  Blocking find_blocking(double sign, double room, double least_pivot) const;
  bool is_descent(int entering, double sign);
  void update_primal_weights(int row, int entering);

  // crossover.cpp
  void push_primal(Context& context);
  void push_dual(Context& context);

  const BoundedProgram* program_;
  FactoredBasis basis_;
  // While iterating, bounds and costs may be shifted or perturbed.
  Vector lower_;
  Vector upper_;
  Vector cost_;
  Vector target_cost_;  // what cost_ returns to
  Vector offsets_;      // rows that barely conflict hold as matrix·x = offsets_
  Vector reconciliation_;
  Vector x_;
  Vector dual_;
  Vector dual_error_;
  Vector reduced_;

  // Each variable's tolerances hold where they were computed. The drifts cover the steps since.
  Vector primal_tolerance_;
  Vector dual_tolerance_;
  double primal_drift_ = 0.0;
  double dual_drift_ = 0.0;
  bool primal_fresh_ = false;
  bool dual_fresh_ = false;
  bool caps_dual_terms_ = true;

  Vector dual_weights_;    // steepest edge, of basic variables
  Vector primal_weights_;  // Devex, of nonbasic ones
  Vector inverse_row_;
  Vector pivot_row_;
  Vector pivot_column_;
  Vector work_;
  std::vector<Breakpoint> breakpoints_;
  std::vector<int> flips_;

  int pass_ = 0;
  bool cold_ = true;
  bool ignored_ray_ = false;
  bool conflict_is_dependence_ = false;
  Vector farkas_ray_;
  Vector descent_ray_;
  std::int64_t iterations_ = 0;
  std::int64_t iteration_limit_ = 0;
};

}  // namespace debiaslp::detail
