#include <debiaslp/error.hpp>
#include <debiaslp/solve.hpp>

#include "problem/workspace.hpp"

namespace debiaslp {

Solution solve(const Problem& problem, View<double> b, const SolveOptions& options,
               const Control& control) {
  const detail::Model& model = problem.model();
  detail::require_valid(options.penalty, options.r, options.cost_scale);
  detail::require_valid_rhs(model, b);
  detail::Context context(control);
  const auto presolve = model.presolve(b, {{}, options.r > 0.0, false}, context);
  detail::Workspace work(*presolve);
  work.backend->load(b, context);

  Solution result;
  if (options.r == 0.0) {
    result.iterations = work.backend->solve_plain(work.solver, result.x, &result.dual, context);
    model.complete_dual(b, {}, result.dual);
  } else {
    work.solve({options.penalty.get(), options.r, options.cost_scale}, nullptr, result.x, context);
    work.backend->lift_dual(work.solver.dual(), result.dual);
    result.iterations = static_cast<int>(work.solver.iterations());
  }
  result.value = model.value(result.x);
  return result;
}

Debiased debias(const Problem& problem, View<double> b, const SolveOptions& options,
                const Control& control) {
  const detail::Model& model = problem.model();
  detail::require_valid(options.penalty, options.r, options.cost_scale);
  detail::require_valid_rhs(model, b);
  if (options.r == 0.0) {
    throw InputError("r is 0, which leaves nothing to extrapolate. Pass r > 0, or call solve.");
  }
  detail::Context context(control);
  const auto presolve = model.presolve(b, {}, context);
  detail::Workspace work(*presolve);
  work.backend->load(b, context);

  const detail::Smoothing smoothing{options.penalty.get(), options.r, options.cost_scale};
  Debiased result;
  detail::Vector at_r;
  work.solve(smoothing, nullptr, at_r, context);
  work.solve(smoothing.halved(), nullptr, result.x, context);
  for (std::size_t j = 0; j < at_r.size(); ++j) {
    result.bias_direction.push_back(2.0 / options.r * (at_r[j] - result.x[j]));
  }
  detail::extrapolate(at_r, result.x);
  work.backend->restore_unpenalized(result.x);
  result.value = model.value(result.x);
  return result;
}

}  // namespace debiaslp
