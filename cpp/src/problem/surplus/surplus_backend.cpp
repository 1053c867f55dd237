// SurplusModel's presolve and backend, which pass everything on to the balanced transport's.
#include "problem/backend.hpp"
#include "problem/surplus/surplus_model.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// A stock this many times the whole need never binds, and would only drown the plan in rounding.
constexpr double kAmpleStock = 1e3;
// Relative to the mass: a shortfall that is rounding, as from single precision.
constexpr double kRoundedShortfall = 1e-6;
// Relative to the mass: an excess that only the summation made.
constexpr double kSummedExcess = 1e-13;

class SurplusPresolve final : public Presolve {
 public:
  SurplusPresolve(const SurplusModel& model, View<double> b, const Purpose& purpose,
                  Context& context)
      : own(model), is_ample_(b.size(), 0) {
    Vector sigma(purpose.sigma.begin(), purpose.sigma.end());
    sigma.resize(b.size(), 0.0);
    double need = 0.0;
    for (int row = 0; row < length(b); ++row) {
      if (b[row] < 0.0) {
        throw InputError(text("b has the negative mass ", b[row], " at index ", row,
                              ". Pass non-negative marginals."),
                         {row});
      }
      if (!model.is_inequality(row)) need += b[row] + sigma[row];
    }
    ample_ = need > 0.0 ? kAmpleStock * need : 1.0;
    for (int row = 0; row < length(b); ++row) {
      is_ample_[row] = static_cast<char>(b[row] > ample_);
    }
    // A positive error keeps the dummy in the program even where it is empty.
    const Vector errors = model.with_dummy(sigma, std::numeric_limits<double>::min());
    balanced = model.balanced->presolve(balanced_b(b),
                                        {errors, purpose.penalized, purpose.own_units}, context);
  }

  const Model& model() const override { return own; }
  std::unique_ptr<Backend> backend() const override;
  std::vector<int> unbounded_variables() const override { return {}; }
  bool is_idle(int row) const override { return is_ample_[row] != 0; }

  Vector balanced_b(View<double> b) const {
    Vector held(b.begin(), b.end());
    for (double& mass : held) mass = std::min(mass, ample_);
    const double excess = own.excess(held);
    const double mass = sum_abs(held);
    if (excess < -kRoundedShortfall * mass) {
      throw InfeasibleError(text("No plan is feasible: the side that may keep a surplus has ",
                                 -excess,
                                 " less than the other. Pass the other side as surplus, "
                                 "if the rest of its mass may stay unmatched."));
    }
    return own.with_dummy(held, excess > kSummedExcess * mass ? excess : 0.0);
  }

  Vector balanced_change(View<double> db) const {
    if (db.empty()) return {};
    Vector held(db.begin(), db.end());
    for (const int row : indices_of(is_ample_)) held[row] = 0.0;
    return own.with_dummy(held, own.excess(held));
  }

  const SurplusModel& own;
  std::shared_ptr<const Presolve> balanced;

 private:
  Mask is_ample_;
  double ample_ = kInfinity;
};

/// The checks read the balanced solution, of which the one returned is an exact part.
class SurplusBackend final : public Backend {
  template <class Call>
  auto in_own_rows(const Call& call) {
    try {
      return call();
    } catch (const InfeasibleError& error) {
      const std::vector<int> rows = model_.own_rows(error.rows());
      throw InfeasibleError(
          text("No plan is feasible: the pairs that cost forbids leave b unmatched "
               "at its entries ",
               listing(rows), ". Allow more pairs, or correct the marginals."),
          rows);
    }
  }

 public:
  explicit SurplusBackend(const SurplusPresolve& presolve)
      : presolve_(presolve), model_(presolve.own), balanced_(presolve.balanced->backend()) {}

  void load(View<double> b, Context& context) override {
    const Vector whole = presolve_.balanced_b(b);
    in_own_rows([&] { balanced_->load(whole, context); });
  }
  void start_from(const Basis& basis) override { balanced_->start_from(basis); }
  std::shared_ptr<const Basis> basis(Context& context) override {
    return balanced_->basis(context);
  }

  void solve_plain(BarrierSolver& solver, PlainSolution& out, Context& context) override {
    in_own_rows([&] { balanced_->solve_plain(solver, plain_, context); });
    write_plain(out);
  }
  bool retry_plain(int attempt, BarrierSolver& solver, PlainSolution& out,
                   Context& context) override {
    if (!in_own_rows([&] { return balanced_->retry_plain(attempt, solver, plain_, context); })) {
      return false;
    }
    write_plain(out);
    return true;
  }
  Residuals check_plain(const PlainSolution& /*solution*/) override {
    return balanced_->check_plain(plain_);
  }

  StandardForm standard_form(bool barrier, Context& context) override {
    return in_own_rows([&] { return balanced_->standard_form(barrier, context); });
  }
  bool fits_warm_start() const override { return balanced_->fits_warm_start(); }
  WorkingSetUse working_set_use() const override { return balanced_->working_set_use(); }
  DenseNetwork dense_network(Context& context) override {
    return balanced_->dense_network(context);
  }
  bool has_single_point() const override { return balanced_->has_single_point(); }
  std::unique_ptr<Constraints> new_constraints() const override {
    return balanced_->new_constraints();
  }
  void optimal_face(BarrierSolver& solver, Vector& standard_x, Mask& support,
                    Context& context) override {
    balanced_->optimal_face(solver, standard_x, support, context);
  }
  std::vector<int> forced_variables() const override {
    return model_.own_variables(balanced_->forced_variables());
  }

  Residuals check_penalized(const Smoothing& smoothing,
                            const PenalizedSolution& /*solution*/) override {
    return balanced_->check_penalized(smoothing, penalized_);
  }
  bool refine_penalized(const Smoothing& smoothing, PenalizedSolution& solution,
                        Context& context) override {
    if (!balanced_->refine_penalized(smoothing, penalized_, context)) return false;
    model_.without_dummy(penalized_.x, solution.x);
    model_.own_dual(penalized_.dual, solution.dual);
    return true;
  }

  void lift(View<double> standard_x, Vector& x) override {
    balanced_->lift(standard_x, penalized_.x);
    model_.without_dummy(penalized_.x, x);
  }
  void lift_dual(View<double> standard_dual, Vector& dual) override {
    balanced_->lift_dual(standard_dual, penalized_.dual);
    model_.own_dual(penalized_.dual, dual);
  }
  // A transport has no cycle, so the penalty acts on every variable.
  void restore_unpenalized(Vector& /*x*/) override {}
  void lower_change(View<double> db, Vector& standard_db) override {
    balanced_->lower_change(presolve_.balanced_change(db), standard_db);
  }
  void lift_change(View<double> standard_dx, View<double> db, Vector& dx) override {
    balanced_->lift_change(standard_dx, presolve_.balanced_change(db), change_);
    model_.without_dummy(change_, dx);
  }

 private:
  void write_plain(PlainSolution& out) {
    accumulate(certificate, std::exchange(balanced_->certificate, {}));
    model_.without_dummy(plain_.x, out.x);
    model_.own_dual(plain_.dual, out.dual);
    out.value = plain_.value;
    out.iterations = plain_.iterations;
  }

  const SurplusPresolve& presolve_;
  const SurplusModel& model_;
  std::unique_ptr<Backend> balanced_;
  PlainSolution plain_;
  PenalizedSolution penalized_;
  Vector change_;
};

std::unique_ptr<Backend> SurplusPresolve::backend() const {
  return std::make_unique<SurplusBackend>(*this);
}

}  // namespace

std::shared_ptr<const Presolve> SurplusModel::presolve(View<double> b, const Purpose& purpose,
                                                       Context& context) const {
  return std::make_shared<SurplusPresolve>(*this, b, purpose, context);
}

}  // namespace debiaslp::detail
