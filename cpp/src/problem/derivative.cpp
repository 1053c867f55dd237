#include "problem/derivative.hpp"

#include <debiaslp/error.hpp>

#include "problem/workspace_state.hpp"
#include "solver/sensitivity.hpp"

namespace debiaslp::detail {
namespace {

// The plain solution moves on its support, and off it only where it must.
constexpr double kSupportWeight = 1e12;
// Ample for a standard error, and it spares most refinements.
constexpr double kStandardErrorTolerance = 1e-7;
// Refinement may stall short of that. Beyond this, a standard error's fourth digit is in doubt.
constexpr double kLargestDerivativeResidual = 1e-5;

const Buffer& checked_change(Sensitivity& sensitivity, const Vector& db) {
  const Buffer& dx = sensitivity.apply(db);
  if (!(sensitivity.residual() <= kLargestDerivativeResidual)) {
    throw ConvergenceError(
        "The solution's derivative does not meet the constraints, because rows of A nearly repeat "
        "others. Remove or combine those rows, or use a bootstrap method, which needs no "
        "derivative.");
  }
  return dx;
}

}  // namespace

Derivative::Derivative(Backend& backend, std::unique_ptr<Sensitivity> at_half_r,
                       std::unique_ptr<Sensitivity> at_r)
    : backend_(backend), at_half_r_(std::move(at_half_r)), at_r_(std::move(at_r)) {}

Derivative::Derivative(Derivative&&) noexcept = default;
Derivative::~Derivative() = default;

const Vector& Derivative::apply(View<double> db) {
  backend_.lower_change(db, standard_db_);
  View<double> standard_dx = checked_change(*at_half_r_, standard_db_);
  if (at_r_) {
    extrapolate(checked_change(*at_r_, standard_db_), standard_dx, standard_dx_);
    standard_dx = standard_dx_;
  }
  backend_.lift_change(standard_dx, db, dx_);
  return dx_;
}

Derivative Workspace::derivative(const DebiasedSolution& at, Context& context) {
  Backend& backend = *state_->backend;
  const Smoothing& smoothing = at.smoothing;
  const StandardForm& form = state_->use_form(smoothing.penalty->is_barrier(), context);
  const auto sensitivity = [&](View<double> weights, double weak, double tolerance) {
    // The solve at r/2 changed the form, so the weights at r belong to another.
    if (length(weights) != form.a->columns()) throw_uncertified();
    return std::make_unique<Sensitivity>(backend.new_constraints(), form, weights, weak, tolerance,
                                         context);
  };
  if (smoothing.r == 0.0) {
    Vector weights;
    Mask support;
    backend.optimal_face(state_->solver, weights, support, context);
    for (int j = 0; j < length(support); ++j) weights[j] = support[j] ? kSupportWeight : 1.0;
    return {backend, sensitivity(weights, 1.0, kExactSensitivity), nullptr};
  }
  const double unit = form.typical_unit();
  const double slope = form.typical_cost * unit / smoothing.cost_scale;
  double u = 0.0;
  double du = 0.0;
  smoothing.penalty->invert_slope(&slope, 1, &u, &du);
  const double weak = smoothing.r * unit * du / form.typical_cost;
  return {backend, sensitivity(at.at_half_r.weights, weak, kStandardErrorTolerance),
          sensitivity(at.at_r.weights, weak, kStandardErrorTolerance)};
}

}  // namespace debiaslp::detail
