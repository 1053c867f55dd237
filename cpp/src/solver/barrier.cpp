#include "solver/barrier.hpp"

#include <debiaslp/error.hpp>

#include "solver/start.hpp"
#include "solver/step.hpp"
#include "solver/tolerances.hpp"

namespace debiaslp::detail {
namespace {

// In a program of one block, reading the clock takes a share of a step that shows.
constexpr int kSmallStepsPerCheck = 16;

[[noreturn]] void throw_unconverged() {
  throw ConvergenceError(
      "The solver did not converge. Express costs, rows and columns in units of similar size.");
}

bool is_central_path(const StandardForm& form, const Smoothing& smoothing) {
  return smoothing.penalty && smoothing.penalty->is_logarithm() &&
         std::find(form.unit.begin(), form.unit.end(), 0.0) == form.unit.end();
}

}  // namespace

void BarrierSolver::note_waypoint(double first_mu) {
  if (waypoint_share_ == 0.0 || waypoint_.mu > 0.0) return;
  const double mu = iterate_.regularized() ? waypoint_share_ * rule_.r() * form_.typical_cost
                                           : tolerances::attempt::kWaypointFall * first_mu;
  if (!(iterate_.mu() < mu)) return;
  waypoint_ = record_warm_start(form_, iterate_.mu(), iterate_);
  waypoint_.z.assign(iterate_.z(), iterate_.z() + size());
}

double BarrierSolver::step(bool cautious, double last_step, Context& context) {
  const double least = goal_.floor > 0.0 || rule_.r() == 0.0
                           ? goal_.floor
                           : tolerances::step::kOvershoot * rule_.final_mu();
  const double length = cautious ? take_cautious_step(iterate_, last_step, least, context)
                                 : take_step(iterate_, goal_.floor, least, context);
  ++iterations_;
  return length;
}

bool BarrierSolver::needs_polish() const {
  return goal_.floor == 0.0 && rule_.r() > 0.0 && iterate_.mu() <= rule_.final_mu() &&
         rule_.r() < tolerances::polish::kTinyR * rule_.x_scale() && !iterate_.regularized();
}

bool BarrierSolver::iterate(bool cautious, int limit, Effort effort, Context& context) {
  using namespace tolerances::stop;
  const double diverged = (rule_.r() == 0.0 ? kPlainDivergence : kPenalizedDivergence) *
                          std::max(iterate_.mu(), goal_.floor);
  const bool may_give_up = iterate_.regularized() && !cautious;
  const double first_mu = iterate_.mu();
  double best = kInfinity;
  int since_best = -1;  // until a point is saved
  int stuck = 0;        // steps in a row in which only a residual was left, and it did not fall
  int blocked = 0;      // steps in a row that were short and raised μ
  int softenings = 0;
  double previous = kInfinity;
  double last_step = 0.0;
  for (int count = 0; count < limit && iterate_.mu() < diverged; ++count) {
    if (count % kSmallStepsPerCheck == 0 || iterate_.size() > kBlock) context.check();
    const double hard = rule_.error(iterate_, context);
    const double now =
        hard <= kStalledError ? std::max(hard, rule_.indistinctness(iterate_)) : kInfinity;
    if (now <= 1.0) return true;
    if (needs_polish()) {
      iterate_.factor(context);
      if (iterate_.polish()) return true;
    }
    if (iterate_.regularized() && near_end_.empty() && hard < kNearEnd) iterate_.save(near_end_);
    if (now < kProgress * best) {
      best = now;
      since_best = 0;
      iterate_.save(best_);
    } else if (since_best >= 0 && (hard > kProgress * previous || hard < kNegligibleError)) {
      ++since_best;
    }
    const double mu = iterate_.mu();
    const bool gap_is_closed = rule_.gap_error(iterate_) <= 1.0;
    stuck = gap_is_closed && hard > std::max(kStalledError, kStuck * previous) ? stuck + 1 : 0;
    // The dual residual is ρ dx. While it stays, x is on a long way at the speed that ρ allows.
    if (may_give_up && stuck == kTravellingSteps &&
        iterate_.dual_residual(form_.typical_cost) > kResidual && softenings++ < kSoftenings) {
      iterate_.stiffen(kSoftening);
      iterate_.restart(context);
      stuck = 0;
    }
    if (may_give_up && stuck == kStalledSteps && !near_end_.empty()) break;
    previous = hard;
    if (since_best == kStalledSteps || mu < kCollapsedGap * rule_.final_mu()) break;
    note_waypoint(first_mu);
    last_step = step(cautious, last_step, context);
    blocked = last_step < kBlockedLength && iterate_.mu() > mu ? blocked + 1 : 0;
    if (may_give_up && effort == Effort::kQuick && blocked == kBlockedSteps) break;
  }
  if (since_best < 0) return false;
  iterate_.restore(best_, context);
  return rule_.error(iterate_, context) <= kStalledError;
}

// At a degenerate optimum, the rounding of the largest weights in A D Aᵀ can drown pivots that
// small variables need, and their rows then keep a residual. A larger ρ lowers those weights. From
// the start it would hold x back, but near the end x has little way to go.
bool BarrierSolver::converge(bool cautious, int limit, Effort effort, Context& context) {
  using namespace tolerances::attempt;
  near_end_.clear();
  iterate_.restart(context);
  if (iterate(cautious, limit, effort, context)) return true;
  if (near_end_.empty() || cautious) return false;
  iterate_.stiffen(kStiffening);
  iterate_.restore(near_end_, context);
  return iterate(false, kStiffenedSteps, effort, context);
}

void BarrierSolver::set_program(const StandardForm& form, const Smoothing& smoothing) {
  form_ = form;
  rule_ = StoppingRule(form, smoothing, goal_);
}

bool BarrierSolver::run_attempts(const StandardForm& form, const Smoothing& smoothing,
                                 const WarmStart* warm, Effort effort, Context& context) {
  using namespace tolerances::attempt;
  set_program(form, smoothing);
  const double r = rule_.r();
  const double x = rule_.x_scale();
  const double stiffness = form.typical_cost / (r > 0.0 ? std::sqrt(r * x) : x);

  struct Attempt {
    double regularization;
    bool cautious;
  };
  for (const auto [regularization, cautious] :
       {Attempt{kRegularization, false}, Attempt{kStrongRegularization, true},
        Attempt{kWeakRegularization, true}}) {
    iterate_.attach(form, smoothing, goal_.floor, regularization * stiffness);
    if (iterate_.size() == 0) return true;
    if (warm && !cautious && start_warm(form, *warm, iterate_) &&
        converge(false, kWarmSteps, effort, context)) {
      return true;
    }
    // The warm start may have changed ρ.
    if (warm) iterate_.attach(form, smoothing, goal_.floor, regularization * stiffness);
    start_cold(form, std::max(r, goal_.floor / form.typical_cost), iterate_, context);
    if (converge(cautious, cautious ? kCautiousSteps : kColdSteps, effort, context)) return true;
    if (effort == Effort::kQuick || (cautious && !iterate_.regularized())) break;
  }
  return false;
}

/// Sets the goal, and returns the part of the smoothing that the barrier does not provide.
Smoothing BarrierSolver::aim_at_solution(const StandardForm& form, const Smoothing& smoothing) {
  const bool on_central_path = is_central_path(form, smoothing);
  const double tolerance = tolerances::stop::kCentred * std::max(form.accuracy, 1.0);
  goal_ = on_central_path ? Goal{smoothing.r * smoothing.cost_scale, tolerance} : Goal{};
  return on_central_path ? Smoothing{} : smoothing;
}

bool BarrierSolver::try_solve(const StandardForm& form, const Smoothing& smoothing,
                              const WarmStart* warm, Effort effort, Context& context) {
  return run_attempts(form, aim_at_solution(form, smoothing), warm, effort, context);
}

BarrierSolver::Outcome BarrierSolver::resume(const StandardForm& form, const Smoothing& smoothing,
                                             Background& background, int steps, WarmStart& point,
                                             Context& context) {
  const Smoothing rest = aim_at_solution(form, smoothing);
  set_program(form, rest);
  const auto is_positive = [](double value) { return value > 0.0 && value < kInfinity; };
  if (!std::all_of(point.s.begin(), point.s.end(), is_positive) ||
      !std::all_of(point.z.begin(), point.z.end(), is_positive) ||
      !background.update(point.dual, context)) {
    return Outcome::kFailed;
  }
  iterate_.attach(form, rest, goal_.floor, 0.0);
  iterate_.dual() = point.dual;
  std::copy(point.s.begin(), point.s.end(), iterate_.s());
  std::copy(point.z.begin(), point.z.end(), iterate_.z());
  iterate_.restart(context);
  while (steps > 0 && std::isfinite(iterate_.mu())) {
    context.check();
    if (rule_.error(iterate_, context) <= 1.0) return Outcome::kConverged;
    point.dual = dual();
    point.s.assign(iterate_.s(), iterate_.s() + size());
    point.z.assign(iterate_.z(), iterate_.z() + size());
    point.mu = iterate_.mu();
    // Far from the end, several inexact steps share one update.
    const auto is_far = [this] {
      return goal_.floor > 0.0
                 ? iterate_.point().off_centre > goal_.floor
                 : iterate_.mu() > tolerances::attempt::kInexactGap * rule_.r() * form_.fine_cost;
    };
    iterate_.set_inexact(is_far());
    int left = is_far() ? background.steps_per_update() : 1;
    do {
      step(false, 0.0, context);
      --steps;
      --left;
    } while (left > 0 && is_far());
    if (!background.update(dual(), context)) return Outcome::kOutgrown;
  }
  return Outcome::kFailed;
}

void BarrierSolver::solve(const StandardForm& form, const Smoothing& smoothing,
                          const WarmStart* warm, Context& context) {
  if (!try_solve(form, smoothing, warm, Effort::kFull, context)) throw_unconverged();
}

WarmStart BarrierSolver::approach(const StandardForm& form, const Smoothing& smoothing,
                                  double disturbance, const WarmStart* warm, Context& context) {
  const bool on_central_path = is_central_path(form, smoothing);
  // Far enough inside for the entries at zero to take up the disturbance between them.
  double mu = disturbance / std::max(form.a->columns(), 1) * form.typical_cost;
  if (on_central_path) mu = std::max(mu, smoothing.r * smoothing.cost_scale);
  goal_ = {mu, tolerances::stop::kRoughlyCentred};
  if (mu == 0.0 || !run_attempts(form, on_central_path ? Smoothing{} : smoothing, warm,
                                 Effort::kQuick, context)) {
    return {};
  }
  return record_warm_start(form, mu, iterate_);
}

bool BarrierSolver::descend(const StandardForm& form, double mu, Context& context) {
  goal_ = {};
  set_program(form, {});
  iterate_.attach(form, {}, 0.0, 0.0);
  start_cold(form, 0.0, iterate_, context);
  iterate_.restart(context);
  const double diverged = tolerances::stop::kPlainDivergence * iterate_.mu();
  for (int left = tolerances::attempt::kWarmSteps; left > 0 && iterate_.mu() < diverged; --left) {
    if (iterate_.mu() <= mu) return true;
    context.check();
    step(false, 0.0, context);
  }
  return false;
}

WarmStart BarrierSolver::last_point() { return record_warm_start(form_, goal_.floor, iterate_); }

WarmStart BarrierSolver::centre(const StandardForm& form, const Smoothing& smoothing, double mu,
                                double tolerance, const WarmStart* warm, Context& context) {
  goal_ = {mu, tolerance};
  if (!run_attempts(form, smoothing, warm, Effort::kFull, context)) throw_unconverged();
  return record_warm_start(form, mu, iterate_);
}

}  // namespace debiaslp::detail
