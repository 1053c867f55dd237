#include "problem/workspace_state.hpp"
#include "solver/sensitivity.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// d* is a difference of large numbers, so it needs three more digits than an ordinary solve.
constexpr double kDirectionAccuracy = 1e-3;
// A shift is far enough if the support keeps this share of it; otherwise it grows by this factor.
constexpr double kShiftKept = 0.1;
constexpr double kShiftGrowth = 30.0;
// Beside the other weights, this many times their largest is infinite to rounding.
constexpr double kInfiniteWeight = 1e15;

}  // namespace

// d* solves the penalized program at r = 1, b = 0, with no penalty on the support. Shifting the
// support far enough up makes that a program in non-negative variables.
Derivative Workspace::limit_terms(const Penalty& penalty, Vector& d_star, Context& context) {
  Backend& backend = *state_->backend;
  BarrierSolver& solver = state_->solver;
  StandardForm form = state_->use_form(penalty.is_barrier(), context);
  Vector d;
  Mask support;
  backend.optimal_face(solver, d, support, context);
  std::fill(d.begin(), d.end(), 0.0);

  const int size = length(support);
  Vector unit(size, 0.0);
  Vector off_support;
  for (int j = 0; j < size; ++j) {
    if (support[j]) continue;
    unit[j] = form.unit.empty() ? 1.0 : form.unit[j];
    off_support.push_back(unit[j]);
  }
  const double typical_unit = median(off_support, 1.0);
  const double slope = form.typical_cost * typical_unit;
  double u = 0.0;
  double du = 0.0;
  penalty.invert_slope(&slope, 1, &u, &du);
  const double weak = du * typical_unit / form.typical_cost;
  double shift = (std::abs(u) + du) * (sum_abs(off_support) + typical_unit);

  Vector b(form.a->rows());
  form.b = b;
  form.unit = unit;
  form.accuracy = kDirectionAccuracy;
  for (bool far_enough = off_support.empty(); !far_enough; shift *= kShiftGrowth) {
    require_finite({&shift, 1}, "The bias direction");
    for (int j = 0; j < size; ++j) d[j] = support[j] ? shift : 0.0;
    form.a->multiply(d.data(), b.data());
    form.typical_x = shift;
    solver.solve(form, {&penalty, 1.0, 1.0}, nullptr, context);
    far_enough = true;
    for (int j = 0; j < size; ++j) {
      far_enough = far_enough && (!support[j] || solver.x()[j] > kShiftKept * shift);
      d[j] = solver.x()[j] - d[j];
    }
  }
  backend.lift_change(d, {}, d_star);

  // 1 / Σ, with Σ = 0 on the support.
  Vector weight(size, 0.0);
  for (int j = 0; j < size; ++j) weight[j] = support[j] ? 0.0 : solver.d()[j];
  const double infinite = kInfiniteWeight * std::max(max_abs(weight), weak);
  for (const int j : indices_of(support)) weight[j] = infinite;
  return {backend,
          std::make_unique<Sensitivity>(backend.new_constraints(), form, weight, weak,
                                        kExactSensitivity, context),
          nullptr};
}

}  // namespace debiaslp::detail
