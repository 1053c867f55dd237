#pragma once

#include "problem/backend.hpp"
#include "problem/general/general_presolve.hpp"

namespace debiaslp::detail {

/// A general program at one b: on the program's base face if b fits it, else on one of its own.
class GeneralBackend final : public Backend {
 public:
  explicit GeneralBackend(const GeneralPresolve& presolve) : presolve_(presolve) {}

  void load(View<double> b, Context& context) override;
  void solve_plain(BarrierSolver& solver, PlainSolution& out, Context& context) override;
  StandardForm standard_form(bool barrier, Context& context) override;
  bool tighten(Context& context) override;
  bool fits_warm_start() const override { return face_ == &presolve_.base_face(); }
  void require_feasible(BarrierSolver& solver, Context& context) override {
    run_plain(solver, context);
  }
  bool has_single_point() const override { return constraints_->rows() == constraints_->columns(); }
  void restore_unpenalized(Vector& x) override { presolve_.restore_unpenalized(x); }
  std::unique_ptr<Constraints> new_constraints() const override;
  void optimal_face(BarrierSolver& solver, Vector& standard_x, Mask& support,
                    Context& context) override;
  void lift(View<double> standard_x, Vector& x) override;
  void lift_dual(View<double> standard_dual, Vector& dual) override;
  void lower_change(View<double> db, Vector& standard_db) override;
  void lift_change(View<double> standard_dx, View<double> db, Vector& dx) override;
  std::vector<int> forced_variables() const override;

 private:
  void use(const Face& face);
  void run_plain(BarrierSolver& solver, Context& context);

  const GeneralPresolve& presolve_;
  const Face* face_ = nullptr;
  Face own_face_;
  std::unique_ptr<MatrixConstraints> constraints_;
  Vector rhs_;
  Vector reduced_rhs_;

  bool solved_ = false;
  Vector plain_x_;
  Vector plain_dual_;
  Mask plain_support_;
};

}  // namespace debiaslp::detail
