#include "problem/workspace.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {

void Workspace::solve(const Smoothing& smoothing, const WarmStart* warm, Vector& x,
                      Context& context) {
  const bool barrier = smoothing.penalty->is_barrier();
  form = backend->standard_form(barrier, context);
  used_working_set_ =
      backend->suits_working_set() &&
      working_set_.solve(backend->dense_network(context), form, smoothing, solver, context);
  if (used_working_set_) {
    backend->lift(working_set_.x(), x);
    return;
  }
  if (!backend->fits_warm_start()) warm = nullptr;
  if (!solver.try_solve(form, smoothing, warm, Effort::kQuick, context)) {
    if (backend->tighten(context)) form = backend->standard_form(barrier, context);
    solver.solve(form, smoothing, nullptr, context);
  }
  // The solver's tolerance is relative to x, which a penalty can make far larger than b.
  if (form.typical_x > 0.0 &&
      solver.largest_x() > 1e9 * std::max(form.typical_x, max_abs(form.b))) {
    throw ConvergenceError(
        "The penalty makes x so much larger than b that rounding hides the constraints. Lower r, "
        "or use the exp penalty.");
  }
  backend->lift(solver.x(), x);
}

Vector Workspace::weights() {
  return used_working_set_ ? working_set_.d(solver) : Vector(solver.d().begin(), solver.d().end());
}

void require_valid(const PenaltyPtr& penalty, double r, double cost_scale) {
  if (!penalty) throw InputError("penalty is null. Pass one, such as exp_penalty().");
  if (!(r == 0.0 || (r >= 1.0 / kLargestInput && r <= kLargestInput))) {
    throw InputError(text("r is ", r,
                          ". Pass a positive strength between 1e-100 and 1e100, or 0 "
                          "for the plain program."));
  }
  if (!(cost_scale >= 1.0 / kLargestInput && cost_scale <= kLargestInput)) {
    throw InputError(text("cost_scale is ", cost_scale,
                          ". Pass a positive divisor for the costs, between 1e-100 and 1e100."));
  }
}

void require_valid_rhs(const Model& model, View<double> b) {
  require_length(b.size(), model.constraints, "b", "one value for each constraint");
  require_finite(b, "b");
}

}  // namespace debiaslp::detail
