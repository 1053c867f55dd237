#pragma once

#include <memory>

#include "linalg/sparse_matrix.hpp"
#include "solver/working_set.hpp"

// A problem kind is three classes. They bring the user's program to the solver's standard form
// and back, in the order in which the facts become known: A and c, then the data, then one b.
namespace debiaslp::detail {

/// One thread's workspace for one right-hand side at a time. Its vectors are in the user's
/// variables and rows, unless they are called standard.
class Backend {
 public:
  virtual ~Backend() = default;

  /// Any of load, solve_plain and standard_form may throw InfeasibleError.
  virtual void load(View<double> b, Context& context) = 0;

  /// Lets each plain solve start from the one before. Among tied solutions, the result then
  /// depends on the earlier ones.
  virtual void chain_plain_solves() {}

  /// Solves the plain program, and returns the iterations. `dual` may be null.
  virtual int solve_plain(BarrierSolver& solver, Vector& x, Vector* dual, Context& context) = 0;

  /// Throws if the plain program is infeasible and standard_form would not notice.
  virtual void require_feasible(BarrierSolver& /*solver*/, Context& /*context*/) {}

  /// A form on which every penalty's program has a solution. `barrier` says that the penalty
  /// needs a positive feasible point.
  virtual StandardForm standard_form(bool barrier, Context& context) = 0;

  /// After a solve failed: looks again for variables forced to zero. True if the form changed.
  virtual bool tighten(Context& /*context*/) { return false; }

  // The rest refer to the last standard form.

  /// False if it is not the program's usual one, so that no warm start fits.
  virtual bool fits_warm_start() const { return true; }
  /// True if it suits WorkingSetSolver; dense_network then gives what that needs.
  virtual bool suits_working_set() const { return false; }
  virtual DenseNetwork dense_network(Context& /*context*/) { return {}; }
  virtual bool has_single_point() const = 0;
  /// Its plain solution, and the variables that are positive in some optimal solution.
  virtual void optimal_face(BarrierSolver& solver, Vector& standard_x, Mask& support,
                            Context& context) = 0;
  virtual void lift(View<double> standard_x, Vector& x) = 0;
  /// Makes the unpenalized variables of a combination of solutions non-negative again.
  virtual void restore_unpenalized(Vector& x) = 0;
  virtual void lift_dual(View<double> standard_dual, Vector& dual) = 0;
  /// The linear parts of the maps from b and to x. An empty db is zero.
  virtual void lower_change(View<double> db, Vector& standard_db) = 0;
  virtual void lift_change(View<double> standard_dx, View<double> db, Vector& dx) = 0;
  /// The variables that the constraints hold at a bound.
  virtual std::vector<int> forced_variables() const = 0;
};

/// A model fitted to right-hand sides like one given b. Immutable.
class Presolve {
 public:
  virtual ~Presolve() = default;

  /// The backend must not outlive the presolve.
  virtual std::unique_ptr<Backend> backend() const = 0;

  /// The variables that can grow without limit at no cost.
  virtual std::vector<int> unbounded_variables() const = 0;

  /// Units in which the rows and the variables are comparable. Empty if they are the user's.
  virtual Vector row_scale() const { return {}; }
  virtual Vector column_scale() const { return {}; }
};

struct Purpose {
  /// The standard errors of b. Empty if b is exact.
  View<double> sigma;
  bool penalized = true;
  /// The penalty acts in the program's own units rather than the user's.
  bool own_units = false;
};

/// What A and c alone decide. Immutable.
class Model {
 public:
  virtual ~Model() = default;

  int variables() const { return length(cost); }

  /// Throws if `b` is not a valid right-hand side. The presolve must not outlive the model.
  virtual std::shared_ptr<const Presolve> presolve(View<double> b, const Purpose& purpose,
                                                   Context& context) const = 0;

  /// The weights w with w·b = constant for every feasible b.
  virtual std::vector<SparseVector> balances(Context& context) const = 0;

  /// The two rows of a network's variable: its column of A is 1 at the tail, and ±1 at the head.
  struct Ends {
    int tail = 0;
    int head = 0;
    double head_sign = 0.0;

    /// False at a transport's cell that is empty for certain.
    bool can_carry(const Vector& b, const Vector& sigma) const {
      const auto is_used = [&](int row) { return b[row] != 0.0 || sigma[row] > 0.0; };
      return head_sign < 0.0 || (is_used(tail) && is_used(head));
    }
  };

  /// Transport or flow: the data must keep the total balance, and ends() is defined.
  virtual bool is_network() const { return false; }
  virtual Ends ends(int /*variable*/) const { return {}; }

  /// Gives values to the entries of a plain dual that the program at b left out. Rows that are
  /// also empty in a non-empty `scope` are ignored.
  virtual void complete_dual(View<double> /*b*/, View<double> /*scope*/, Vector& /*dual*/) const {}

  virtual double lower(int variable) const = 0;
  virtual double upper(int variable) const = 0;

  double value(View<double> x) const { return kernels().dot(cost.data(), x.data(), variables()); }

  int constraints = 0;
  /// 0 where there is no variable.
  Vector cost;
};

}  // namespace debiaslp::detail
