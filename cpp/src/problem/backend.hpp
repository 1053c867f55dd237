#pragma once

#include <memory>

#include "linalg/sparse_matrix.hpp"
#include "problem/certificate.hpp"
#include "problem/solutions.hpp"
#include "solver/barrier.hpp"
#include "solver/network/working_set.hpp"

namespace debiaslp::detail {

/// What a backend's solution tells other backends of the same presolve, such as its basis.
struct Basis {
  virtual ~Basis() = default;
};

/// One kind of problem at one b, for one thread. Only Workspace calls it, in this order:
///
///   1. load;
///   2. solve_plain, require_feasible and standard_form, which may throw InfeasibleError;
///   3. the rest, which refer to the last standard form.
///
/// Vectors are in the user's variables and rows, unless they are called standard.
class Backend {
 public:
  virtual ~Backend() = default;

  virtual void load(View<double> b, Context& context) = 0;

  /// Before any load: every plain solve is to start from another backend's basis().
  virtual void start_from(const Basis& /*basis*/) {}
  /// After solve_plain. Null if there is nothing to start from.
  virtual std::shared_ptr<const Basis> basis(Context& /*context*/) { return nullptr; }

  /// As Workspace::follow_start.
  virtual bool follow_start(View<double> /*b*/, SparseVector& /*x*/) { return false; }

  /// `out` is the same object at every call, as the last call left it.
  virtual void solve_plain(BarrierSolver& solver, PlainSolution& out, Context& context) = 0;
  /// After the check failed: refines `out` or uses another method, at attempts 1, 2, ….
  /// False if nothing is left to try.
  virtual bool retry_plain(int /*attempt*/, BarrierSolver& /*solver*/, PlainSolution& /*out*/,
                           Context& /*context*/) {
    return false;
  }
  virtual Residuals check_plain(const PlainSolution& solution) = 0;
  /// Throws if the plain program is infeasible and standard_form would not notice.
  virtual void require_feasible(BarrierSolver& /*solver*/, Context& /*context*/) {}
  /// A form on which every penalty's program has a solution. `barrier` says that the penalty
  /// needs a positive feasible point.
  virtual StandardForm standard_form(bool barrier, Context& context) = 0;

  /// After a solve or its check failed: looks again for variables forced to zero, and for limits
  /// that were left out and matter. True if the form changed, which it does only so often.
  virtual bool tighten(Context& /*context*/) { return false; }
  /// False if the form has other variables than that of the presolve's own b.
  virtual bool fits_warm_start() const { return true; }
  /// Whether the form suits WorkingSetSolver; dense_network then gives what that needs.
  virtual WorkingSetUse working_set_use() const { return WorkingSetUse::kNever; }
  virtual DenseNetwork dense_network(Context& /*context*/) { return {}; }
  virtual bool has_single_point() const = 0;
  /// The form's matrix, with room for a factorization of its own.
  virtual std::unique_ptr<Constraints> new_constraints() const = 0;
  /// The form's plain solution, and the variables that are positive in some optimal solution.
  virtual void optimal_face(BarrierSolver& solver, Vector& standard_x, Mask& support,
                            Context& context) = 0;
  /// The variables that the constraints hold at a bound.
  virtual std::vector<int> forced_variables() const = 0;

  virtual Residuals check_penalized(const Smoothing& smoothing,
                                    const PenalizedSolution& solution) = 0;
  /// After that check failed: mends the solution in place. False if it cannot.
  virtual bool refine_penalized(const Smoothing& /*smoothing*/, PenalizedSolution& /*solution*/,
                                Context& /*context*/) {
    return false;
  }

  // Postsolve.
  virtual void lift(View<double> standard_x, Vector& x) = 0;
  virtual void lift_dual(View<double> standard_dual, Vector& dual) = 0;
  /// Makes the unpenalized variables of a combination of solutions non-negative again.
  virtual void restore_unpenalized(Vector& x) = 0;
  /// The linear parts of the maps from b and to x. An empty db is zero.
  virtual void lower_change(View<double> db, Vector& standard_db) = 0;
  virtual void lift_change(View<double> standard_dx, View<double> db, Vector& dx) = 0;

  /// Since Workspace::take_certificate. The backend counts its own fallbacks here.
  Certificate certificate;
};

}  // namespace debiaslp::detail
