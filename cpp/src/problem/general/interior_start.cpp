// A large program's first basis, from the barrier method's solution.

#include <debiaslp/error.hpp>

#include "problem/general/plain_solver.hpp"
#include "problem/general/standard_program.hpp"
#include "solver/barrier.hpp"

namespace debiaslp::detail {
namespace {

// Limits and costs beyond this multiple of the typical ones would drown the barrier method in
// rounding. They are guessed to be idle, and the simplex method corrects a wrong guess.
constexpr double kProbablyIdle = 1e8;

}  // namespace

bool PlainSolver::start_from_interior_point(View<double> b, Context& context) {
  const GeneralModel& model = *model_;
  const int variables = model.variables();
  Selection selection = model.all;
  for (int i = 0; i < model.inequalities(); ++i) {
    selection.rows[i] = static_cast<char>(b[i] <= kProbablyIdle * unit(variables + i));
  }
  for (int j = 0; j < variables; ++j) {
    if (-model.lower(j) > kProbablyIdle * unit(j)) selection.lower[j] = -kInfinity;
    if (model.upper(j) > kProbablyIdle * unit(j)) selection.upper[j] = kInfinity;
    const double favoured = model.cost[j] > 0.0 ? selection.lower[j] : selection.upper[j];
    if (std::abs(model.bounded.cost[j]) > kProbablyIdle && std::isfinite(favoured)) {
      selection.lower[j] = selection.upper[j] = favoured;
    }
  }
  std::optional<StandardProgram> program;
  try {
    program.emplace(model, selection, b, Purpose{{}, false, true}, context);
  } catch (const InputError&) {
    return false;  // The Newton system is past its limit, which the simplex method does not share.
  }
  const Face face = program->whole_face();
  const Vector rhs = program->rhs(b, true);
  const Vector reduced_rhs = face.reduction->reduce_rhs(rhs);
  MatrixConstraints constraints(face.reduction->matrix());
  BarrierSolver solver;
  const bool converged = solver.try_solve(program->form(face, constraints, reduced_rhs), {},
                                          nullptr, Effort::kQuick, context);
  iterations_ += static_cast<int>(solver.iterations());
  if (!converged) return false;

  Vector x;
  Vector dual;
  program->to_user(face.reduction->lift(solver.x(), rhs), true, x);
  program->dual_to_user(face, solver.dual(), dual);
  x.resize(variables + model.constraints, 0.0);
  for (int j = 0; j < variables; ++j)
    add_scaled(model.matrix.column(j), x[j], x.data() + variables);
  for (int j = 0; j < length(x); ++j) x[j] /= unit(j);
  for (int i = 0; i < model.constraints; ++i) {
    dual[i] /= model.exact_scaling.row[i] * model.cost_unit[model.row_block(i)];
  }
  simplex_->start_from_point(x, dual, context);
  iterations_ += static_cast<int>(simplex_->iterations());
  return true;
}

}  // namespace debiaslp::detail
