#include "problem/general/general_backend.hpp"

#include <debiaslp/error.hpp>

namespace debiaslp::detail {

void GeneralBackend::use(const Face& face) {
  if (&face != face_ || &face == &own_face_) {
    constraints_ = std::make_unique<MatrixConstraints>(face.reduction->matrix());
  }
  face_ = &face;
  reduced_rhs_ = face.reduction->reduce_rhs(rhs_);
  solved_ = false;
}

// A b that keeps the base face's dependent rows consistent also keeps its variables forced.
void GeneralBackend::load(View<double> b, Context& context) {
  rhs_ = presolve_.rhs(b, true);
  const Face& base = presolve_.base_face();
  if (base.reduction->contradicted_row(rhs_) < 0) {
    use(base);
    return;
  }
  presolve_.require_consistent(rhs_);
  own_face_ = presolve_.face_for(rhs_, context);
  use(own_face_);
}

bool GeneralBackend::tighten(Context& context) {
  Face face = presolve_.face_for(rhs_, context);
  if (face.reduction->roles() == face_->reduction->roles()) return false;
  own_face_ = std::move(face);
  use(own_face_);
  return true;
}

StandardForm GeneralBackend::standard_form(bool /*barrier*/, Context& /*context*/) {
  StandardForm form;
  form.a = constraints_.get();
  form.cost = face_->cost;
  form.b = reduced_rhs_;
  form.typical_cost = form.fine_cost = face_->typical_cost;
  form.typical_x = presolve_.typical_x();
  form.unit = face_->unit;
  return form;
}

void GeneralBackend::run_plain(BarrierSolver& solver, Context& context) {
  if (solved_) return;
  const StandardForm form = standard_form(false, context);
  if (!solver.try_solve(form, {}, nullptr, Effort::kQuick, context)) {
    presolve_.explain_failure(rhs_, context);
    solver.solve(form, {}, nullptr, context);
  }
  // Far enough along a ray, the tolerances pass for a solution.
  if (max_abs(solver.x()) > 1e4 * std::max(form.typical_x, max_abs(form.b)) ||
      max_abs(solver.dual()) > 1e6 * form.typical_cost) {
    presolve_.explain_failure(rhs_, context);
  }
  plain_support_ = solver.support();
  plain_dual_ = solver.dual();
  plain_x_.assign(solver.x().begin(), solver.x().end());
  for (int j = 0; j < length(plain_x_); ++j) {
    if (!plain_support_[j] && plain_x_[j] < 1e-8 * form.typical_x) plain_x_[j] = 0.0;
  }
  solved_ = true;
}

void GeneralBackend::solve_plain(BarrierSolver& solver, PlainSolution& out, Context& context) {
  const std::int64_t before = solver.iterations();
  run_plain(solver, context);
  Vector& x = out.x;
  lift(plain_x_, x);
  const GeneralModel& model = presolve_.model();
  for (int j = 0; j < length(x); ++j) x[j] = std::clamp(x[j], model.lower(j), model.upper(j));
  lift_dual(plain_dual_, out.dual);
  out.value = model.value(x);
  out.iterations = static_cast<int>(solver.iterations() - before);
}

std::unique_ptr<Constraints> GeneralBackend::new_constraints() const {
  return std::make_unique<MatrixConstraints>(face_->reduction->matrix());
}

void GeneralBackend::optimal_face(BarrierSolver& solver, Vector& standard_x, Mask& support,
                                  Context& context) {
  run_plain(solver, context);
  standard_x = plain_x_;
  support = plain_support_;
}

void GeneralBackend::lift(View<double> standard_x, Vector& x) {
  presolve_.to_user(face_->reduction->lift(standard_x, rhs_), true, x);
}

void GeneralBackend::lift_dual(View<double> standard_dual, Vector& dual) {
  presolve_.dual_to_user(*face_, standard_dual, dual);
}

void GeneralBackend::lower_change(View<double> db, Vector& standard_db) {
  standard_db = face_->reduction->reduce_rhs(presolve_.rhs(db, false));
}

void GeneralBackend::lift_change(View<double> standard_dx, View<double> db, Vector& dx) {
  presolve_.to_user(face_->reduction->lift(standard_dx, presolve_.rhs(db, false)), false, dx);
}

std::vector<int> GeneralBackend::forced_variables() const {
  const GeneralModel& model = presolve_.model();
  std::vector<int> forced;
  for (int j = 0; j < model.variables(); ++j) {
    if (face_->reduction->roles()[j] == Role::kZero && model.lower(j) < model.upper(j)) {
      forced.push_back(j);
    }
  }
  return forced;
}

}  // namespace debiaslp::detail
