#include <debiaslp/error.hpp>
#include <debiaslp/solve.hpp>

#include "api/arguments.hpp"
#include "api/sense.hpp"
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
  work.load(b, context);

  Solution result;
  if (options.r == 0.0) {
    const detail::PlainSolution& plain = work.plain(context);
    result.x = plain.x;
    result.dual = plain.dual;
    result.iterations = plain.iterations;
    model.complete_dual(b, {}, result.dual);
  } else {
    detail::PenalizedSolution solution;
    detail::advising_on_r(true, [&] {
      work.penalized({options.penalty.get(), options.r, options.cost_scale}, solution, context);
    });
    result.x = std::move(solution.x);
    result.dual = std::move(solution.dual);
    result.iterations = static_cast<int>(work.newton_steps());
  }
  result.value = model.value(result.x);
  result.certificate = work.take_certificate();
  detail::to_users_sense(problem, result);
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
  work.load(b, context);

  detail::DebiasedSolution solution;
  detail::advising_on_r(true, [&] {
    solution.keeps_x_at_r = true;
    work.debiased({options.penalty.get(), options.r, options.cost_scale}, solution, context);
  });
  Debiased result;
  result.x = std::move(solution.x);
  for (std::size_t j = 0; j < result.x.size(); ++j) {
    result.bias_direction.push_back(2.0 / options.r *
                                    (solution.at_r.x[j] - solution.at_half_r.x[j]));
  }
  result.value = model.value(result.x);
  result.certificate = work.take_certificate();
  detail::to_users_sense(problem, result);
  return result;
}

}  // namespace debiaslp
