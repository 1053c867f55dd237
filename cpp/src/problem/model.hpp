#pragma once

#include <debiaslp/problem.hpp>
#include <memory>
#include <string>

#include "linalg/sparse_matrix.hpp"
#include "support/context.hpp"

// A problem kind is three classes. They bring the user's program to the solver's standard form
// and back, in the order in which the facts become known: Model for A and c, Presolve for the
// data, and Backend for one b.
namespace debiaslp::detail {

class Backend;
class Model;

/// A model fitted to right-hand sides like one given b. Immutable.
class Presolve {
 public:
  virtual ~Presolve() = default;

  virtual const Model& model() const = 0;

  /// The backend must not outlive the presolve.
  virtual std::unique_ptr<Backend> backend() const = 0;

  /// The variables that can grow without limit at no cost.
  virtual std::vector<int> unbounded_variables() const = 0;

  /// True for a limit so far from binding that neither it nor its error may set any scale.
  virtual bool is_idle(int /*row*/) const { return false; }

  /// Units in which the rows and the variables are comparable. Empty if they are the user's.
  virtual Vector row_scale() const { return {}; }
  virtual Vector column_scale() const { return {}; }
};

/// Stands for a limit of +∞ in estimates and their replicates, so that sums in which its weight is
/// zero stay finite. No input is this large.
inline constexpr double kSwitchedOff = 2e100;

struct Purpose {
  /// The standard errors of b. Empty if b is exact.
  View<double> sigma;
  bool penalized = true;
  /// The penalty acts in the program's own units rather than the user's.
  bool own_units = false;
};

/// The b = A x for lower ≤ x ≤ upper. Rows past those of b must be zero.
struct Polyhedron {
  SparseMatrix a;
  Vector lower;
  Vector upper;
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

  /// Some b that keeps every balance.
  virtual Vector balanced_rhs() const { return Vector(constraints, 0.0); }
  /// What to do if b really does not balance.
  virtual std::string imbalance_remedy() const { return {}; }

  /// The same constraints with the cost −c.
  virtual std::shared_ptr<Model> negated() const = 0;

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

  /// A variable's column of A.
  virtual void column(int variable, SparseVector& out) const = 0;
  /// True if the row of A x need only be at most b.
  virtual bool is_inequality(int /*row*/) const { return false; }
  /// The feasible b. Its variables need not be the model's.
  virtual Polyhedron feasible_set() const;

  virtual double lower(int variable) const = 0;
  virtual double upper(int variable) const = 0;

  double value(View<double> x) const;

  /// Throws unless +∞ may switch this row off. `name` is the argument that holds it.
  void require_switchable(int row, const char* name) const;

  /// What messages call c·x.
  const char* objective() const { return sense == Sense::kMaximize ? "profit" : "cost"; }

  /// The user's sense. `cost` is always minimized, so for a maximum it is −c.
  Sense sense = Sense::kMinimize;
  int constraints = 0;
  /// 0 where there is no variable.
  Vector cost;
};

Vector negative(View<double> values);

}  // namespace debiaslp::detail
