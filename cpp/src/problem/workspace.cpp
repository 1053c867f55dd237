#include <debiaslp/error.hpp>

#include "problem/workspace_state.hpp"

namespace debiaslp::detail {
namespace {

// An x this many times b leaves b fewer than seven digits.
constexpr double kLargestInflation = 1e9;
// A solution that converged but failed its check is sought again to three more digits.
constexpr double kRetryAccuracy = 1e-3;
// The solve at r/2 starts where the one at r had z s at this share of r. The rows are met
// by then, and z s still leaves room for the change in r.
constexpr double kWaypointShare = 0.01;

}  // namespace

Workspace::Workspace(const Presolve& presolve, std::shared_ptr<const WarmStarts> starts)
    : state_(std::make_unique<State>(presolve, std::move(starts))) {}

Workspace::~Workspace() = default;

void Workspace::keep_weights() { state_->keeps_weights = true; }

std::int64_t Workspace::newton_steps() const { return state_->solver.iterations(); }

Certificate Workspace::take_certificate() {
  return std::exchange(state_->backend->certificate, {});
}

void Workspace::load(View<double> b, Context& context) {
  State& state = *state_;
  state.has_plain = false;
  state.last_on_working_set = {};
  // The simplex method comes first, and the two can take turns with one stretch of memory.
  state.solver.release_if_large();
  state.backend->load(b, context);
}

void Workspace::require_feasible(Context& context) {
  state_->backend->require_feasible(state_->solver, context);
}

bool Workspace::State::accept(const Residuals& residuals, const Residuals& tolerance) const {
  const bool passes = residuals.within(tolerance);
  accumulate(backend->certificate,
             passes ? Certificate{residuals.primal, residuals.dual, residuals.gap, 0, 0}
                    : Certificate{0.0, 0.0, 0.0, 0, 1});
  return passes;
}

const PlainSolution& Workspace::plain(Context& context) {
  State& state = *state_;
  if (state.has_plain) return state.plain;
  Backend& backend = *state.backend;
  backend.solve_plain(state.solver, state.plain, context);
  for (int attempt = 1; !state.accept(backend.check_plain(state.plain), kPlainTolerance);
       ++attempt) {
    if (!backend.retry_plain(attempt, state.solver, state.plain, context)) throw_uncertified();
  }
  state.has_plain = true;
  return state.plain;
}

bool Workspace::follow_start(View<double> b, SparseVector& x) {
  return state_->backend->follow_start(b, x);
}

const StandardForm& Workspace::State::use_form(bool barrier, Context& context) {
  form = backend->standard_form(barrier, context);
  return form;
}

bool Workspace::State::uses_working_set() const {
  const WorkingSetUse use = backend->working_set_use();
  return use == WorkingSetUse::kAlways ||
         (use == WorkingSetUse::kOnTrial && starts && starts->uses_working_set);
}

bool Workspace::State::certify_penalized(const Smoothing& smoothing, View<double> standard_x,
                                         PenalizedSolution& out, Context& context) {
  backend->lift(standard_x, out.x);
  backend->lift_dual(solver.dual(), out.dual);
  const auto passes = [&] {
    return accept(backend->check_penalized(smoothing, out), kPenalizedTolerance);
  };
  return passes() || (backend->refine_penalized(smoothing, out, context) && passes());
}

void Workspace::State::solve_penalized(const Smoothing& smoothing, const WarmStart* warm,
                                       PenalizedSolution& out, Context& context) {
  const bool barrier = smoothing.penalty->is_barrier();
  use_form(barrier, context);
  out.used_working_set = false;
  if (uses_working_set()) {
    if (std::exchange(last_on_working_set, {}).halved() == smoothing) {
      working_set.continue_from_waypoint();
    }
    if (!working_set.solve(backend->dense_network(context), form, smoothing, solver, context)) {
      ++backend->certificate.fallbacks;
    } else if (certify_penalized(smoothing, working_set.x(), out, context)) {
      out.used_working_set = true;
      last_on_working_set = smoothing;
      if (keeps_weights) out.weights = working_set.d(solver, context);
      return;
    }
  }
  const auto is_certified = [&] {
    // Each row's tolerance is relative to x, which a penalty can make far larger than b.
    if (form.typical_x > 0.0 &&
        solver.largest_x() > kLargestInflation * std::max(form.typical_x, max_abs(form.b))) {
      throw ConvergenceError(
          "The penalty makes x so much larger than b that rounding hides the constraints. Use the "
          "exp penalty.");
    }
    return certify_penalized(smoothing, solver.x(), out, context);
  };
  if (!backend->fits_warm_start()) warm = nullptr;
  const bool converged = solver.try_solve(form, smoothing, warm, Effort::kQuick, context);
  if (!converged) ++backend->certificate.fallbacks;
  if (!converged || !is_certified()) {
    if (backend->tighten(context)) use_form(barrier, context);
    StandardForm stricter = form;
    if (converged) stricter.accuracy *= kRetryAccuracy;
    solver.solve(stricter, smoothing, nullptr, context);
    while (!is_certified()) {
      if (!backend->tighten(context)) throw_uncertified();
      solver.solve(use_form(barrier, context), smoothing, nullptr, context);
    }
  }
  if (keeps_weights) out.weights.assign(solver.d().begin(), solver.d().end());
}

void Workspace::penalized(const Smoothing& smoothing, PenalizedSolution& out, Context& context) {
  state_->solve_penalized(smoothing, &state_->pilot, out, context);
}

void Workspace::State::extrapolate(View<double> at_r, DebiasedSolution& solution) const {
  detail::extrapolate(at_r, solution.at_half_r.x, solution.x);
  backend->restore_unpenalized(solution.x);
}

void Workspace::debiased(const Smoothing& smoothing, DebiasedSolution& out, Context& context) {
  State& state = *state_;
  out.smoothing = smoothing;
  if (smoothing.r == 0.0) {
    out.x = plain(context).x;
    return;
  }
  const WarmStarts* starts = state.starts.get();
  if (!out.keeps_x_at_r) out.at_r.x = std::move(out.x);
  state.solver.keep_waypoint(kWaypointShare);
  state.solve_penalized(smoothing, starts ? &starts->at_r : &state.pilot, out.at_r, context);
  const WarmStart* second = state.solver.take_waypoint();
  if (!second) second = starts ? &starts->at_half_r : &state.pilot;
  WarmStart on_the_way;
  // Under log, the solution at r lies on the way to the one at r/2.
  if (starts && smoothing.penalty->is_logarithm() && !state.uses_working_set()) {
    on_the_way = state.solver.last_point();
    second = &on_the_way;
  }
  state.solve_penalized(smoothing.halved(), second, out.at_half_r, context);
  if (!out.keeps_x_at_r) out.x = std::move(out.at_r.x);
  state.extrapolate(out.keeps_x_at_r ? out.at_r.x : out.x, out);
}

void Workspace::debiased_at_half(const DebiasedSolution& from, DebiasedSolution& out,
                                 Context& context) {
  out.smoothing = from.smoothing.halved();
  out.at_r.weights = from.at_half_r.weights;
  penalized(out.smoothing.halved(), out.at_half_r, context);
  state_->extrapolate(from.at_half_r.x, out);
}

}  // namespace debiaslp::detail
