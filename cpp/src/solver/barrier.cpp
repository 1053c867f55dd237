#include "solver/barrier.hpp"

#include <debiaslp/error.hpp>

#include "solver/start.hpp"

namespace debiaslp::detail {
namespace {

constexpr int kWarmLimit = 60;
constexpr int kColdLimit = 150;
constexpr int kCautiousLimit = 500;
constexpr int kInexactSteps = 3;

// Where rounding stops all progress, this multiple of the tolerances is accepted.
constexpr double kStalledError = 100.0;
constexpr int kStalledSteps = 4;

[[noreturn]] void throw_unconverged() {
  throw ConvergenceError(
      "The solver did not converge. Choose r nearer the size of the entries of b, and express "
      "costs, rows and columns in units of similar size.");
}

double step_within(double limit, double fraction) {
  return limit > fraction ? fraction / limit : 1.0;
}

bool is_central_path(const StandardForm& form, const Smoothing& smoothing) {
  return smoothing.penalty && smoothing.penalty->is_logarithm() &&
         std::find(form.unit.begin(), form.unit.end(), 0.0) == form.unit.end();
}

}  // namespace

// s differs from p′(−x/r) by at most about μ / r.
double BarrierSolver::final_mu() const {
  const double x = r_ > 0.0 ? std::max(1e-8 * r_, 1e-18 * x_scale_) : 1e-12 * x_scale_;
  // Below this, rounding in b moves λ by more than the smallest s can resolve.
  const double resolvable = r_ > 0.0 ? std::min(1e-29 * x_scale_ / r_, 1e-14) * x_scale_ : 0.0;
  return std::max(x * form_.fine_cost * form_.accuracy, resolvable * form_.typical_cost);
}

/// For a plain program, what is worth more steps but is no reason to fail, as a multiple of its
/// goal: variables that are neither clearly zero nor clearly positive, and a gap that is small
/// beside the typical cost but not beside the costs that are paid.
double BarrierSolver::indistinctness() {
  if (r_ > 0.0) return 0.0;
  double ambiguity = 0.0;
  double paid = 1e-10 * x_scale_ * form_.typical_cost;
  for (std::size_t j = 0; j < size(); ++j) {
    const double ratio = iterate_.z()[j] * form_.typical_cost / (iterate_.s()[j] * x_scale_);
    ambiguity = std::max(ambiguity, std::min(ratio, 1.0 / ratio));
    paid += std::abs(form_.cost[j]) * iterate_.z()[j];
  }
  const bool costs_nothing = max_abs(form_.b) == 0.0 || max_abs(form_.cost) == 0.0;
  return std::max(1e4 * ambiguity, costs_nothing ? 0.0 : 1e10 * iterate_.point().gap / paid);
}

Mask BarrierSolver::support() {
  Mask positive(size());
  for (std::size_t j = 0; j < size(); ++j) {
    positive[j] = static_cast<char>(iterate_.z()[j] * form_.typical_cost > s()[j] * x_scale_);
  }
  return positive;
}

/// The largest of the optimality errors, each as a multiple of its tolerance.
double BarrierSolver::error(Context& context) {
  double worst = goal_.floor > 0.0 ? iterate_.point().off_centre / (goal_.floor * goal_.tolerance)
                                   : iterate_.mu() / final_mu();
  if (!(worst <= kStalledError)) return worst;
  const double strict =
      iterate_.regularized() ? 1e-10 : std::clamp(1e-6 * r_ / x_scale_, 1e-13, 1e-10);
  const double loose =
      goal_.tolerance > 1e-6 ? goal_.tolerance * std::min(1.0, r_ / x_scale_) : 0.0;
  // A penalty that inflates x must not loosen the constraints with it.
  const double inflation = std::max(x_scale_, iterate_.point().largest_x) /
                           (form_.typical_x > 0.0 ? form_.typical_x : x_scale_);
  const double allowed = std::max(
      iterate_.regularized() ? strict : std::clamp(1e-9 / inflation, 1e-14, strict), loose);
  worst = std::max(worst, iterate_.primal_residual(x_scale_, context) / allowed);
  worst = std::max(worst, iterate_.dual_residual(form_.typical_cost) / std::max(1e-10, loose));
  return worst;
}

/// One predictor-corrector step. Returns the shorter of its two lengths.
double BarrierSolver::take_step(bool cautious, double last_step, Context& context) {
  iterate_.factor(context);
  const double mu = iterate_.mu();
  const double floor = goal_.floor;
  const double least = floor > 0.0 || r_ == 0.0 ? floor : 0.1 * final_mu();
  double target = std::max(least, (last_step > 0.8 ? 0.2 : 1.0) * mu);
  double weight = 0.0;
  if (!cautious) {
    const StepSummary predicted = iterate_.predict(context);
    const double primal = step_within(predicted.primal_limit, 1.0);
    const double dual = step_within(predicted.dual_limit, 1.0);
    const double gap = iterate_.point().gap + primal * predicted.primal_gap +
                       dual * (predicted.dual_gap + primal * predicted.cross_gap);
    const double ratio = (gap / iterate_.size() - floor) / (mu - floor);
    const double sigma = mu > floor ? std::pow(std::clamp(ratio, 0.0, 1.0), 3) : 0.0;
    target = std::max(least, floor + sigma * std::max(mu - floor, 0.0));
    // After a short prediction, its second-order term is not to be trusted.
    weight = std::min(1.0, 10.0 * std::sqrt(primal * dual));
  }

  bool ascent = true;
  StepSummary step = iterate_.correct(target, weight, ascent, context);
  if (!ascent && weight > 0.0 && std::max(step.primal_limit, step.dual_limit) > 1.0) {
    step = iterate_.correct(target, 0.0, ascent, context);
  }
  // A short step is a sign of trouble, so it also stays further from the boundary.
  const double longest = step_within(std::max(step.primal_limit, step.dual_limit), 1.0);
  const double fraction =
      cautious ? 0.9 : std::clamp(1.0 - target / mu, 0.8 + 0.19 * longest, 0.9999);
  double primal = step_within(step.primal_limit, fraction);
  double dual = step_within(step.dual_limit, fraction);
  if (cautious) primal = dual = std::min(primal, dual);
  iterate_.advance(primal, dual, 0.01 * target, context);
  ++iterations_;
  return std::min(primal, dual);
}

bool BarrierSolver::iterate(bool cautious, int limit, Context& context) {
  iterate_.restart(context);
  // Only a program that may lack a solution can diverge.
  const double diverged = (r_ == 0.0 ? 1e10 : 1e50) * std::max(iterate_.mu(), goal_.floor);
  double best = kInfinity;
  int since_best = -1;  // until a point is saved
  double previous = kInfinity;
  double step = 0.0;
  for (int count = 0; count < limit && iterate_.mu() < diverged; ++count) {
    context.check();
    const double hard = error(context);
    const double now = hard <= kStalledError ? std::max(hard, indistinctness()) : kInfinity;
    if (now <= 1.0) return true;
    if (goal_.floor == 0.0 && r_ > 0.0 && iterate_.mu() <= final_mu() && r_ < 1e-5 * x_scale_ &&
        !iterate_.regularized()) {
      iterate_.factor(context);
      if (iterate_.polish()) return true;
    }
    if (now < 0.5 * best) {
      best = now;
      since_best = 0;
      iterate_.save();
    } else if (since_best >= 0 && (hard > 0.5 * previous || hard < 1e-4)) {
      ++since_best;
    }
    previous = hard;
    if (since_best == kStalledSteps || iterate_.mu() < 1e-24 * final_mu()) break;
    step = take_step(cautious, step, context);
  }
  if (since_best < 0) return false;
  iterate_.restore(context);
  return error(context) <= kStalledError;
}

void BarrierSolver::set_scales(const StandardForm& form, const Smoothing& smoothing) {
  form_ = form;
  r_ = smoothing.penalty ? smoothing.r * form.typical_unit() : goal_.floor / form.typical_cost;
  // A barrier keeps x positive, so of the size of b, however strong it is.
  const bool barrier = !smoothing.penalty || smoothing.penalty->is_barrier();
  if (barrier && form.typical_x > 0.0) r_ = std::min(r_, form.typical_x);
  x_scale_ = std::max(form.typical_x, r_);
  if (x_scale_ == 0.0) x_scale_ = 1.0;
}

bool BarrierSolver::run_attempts(const StandardForm& form, const Smoothing& smoothing,
                                 const WarmStart* warm, Effort effort, Context& context) {
  set_scales(form, smoothing);
  const double stiffness = form.typical_cost / (r_ > 0.0 ? std::sqrt(r_ * x_scale_) : x_scale_);

  struct Attempt {
    double regularization;
    bool cautious;
  };
  for (const auto [regularization, cautious] :
       {Attempt{1e-12, false}, Attempt{1e-8, true}, Attempt{1e-13, true}}) {
    iterate_.attach(form, smoothing, goal_.floor, regularization * stiffness);
    if (iterate_.size() == 0) return true;
    if (warm && !cautious && start_warm(form, *warm, iterate_) &&
        iterate(false, kWarmLimit, context)) {
      return true;
    }
    start_cold(form, std::max(r_, goal_.floor / form.typical_cost), iterate_, context);
    if (iterate(cautious, cautious ? kCautiousLimit : kColdLimit, context)) return true;
    if (effort == Effort::kQuick || (cautious && !iterate_.regularized())) break;
  }
  return false;
}

/// Sets the goal, and returns the part of the smoothing that the barrier does not provide.
Smoothing BarrierSolver::aim_at_solution(const StandardForm& form, const Smoothing& smoothing) {
  const bool on_central_path = is_central_path(form, smoothing);
  goal_ = on_central_path ? Goal{smoothing.r * smoothing.cost_scale, 1e-8} : Goal{0.0, 0.0};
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
  set_scales(form, rest);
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
    if (error(context) <= 1.0) return Outcome::kConverged;
    point.dual = dual();
    point.s.assign(iterate_.s(), iterate_.s() + size());
    point.z.assign(iterate_.z(), iterate_.z() + size());
    point.mu = iterate_.mu();
    // Far from the end, several inexact steps share one update.
    const auto is_far = [this] {
      return goal_.floor > 0.0 ? iterate_.point().off_centre > goal_.floor
                               : iterate_.mu() > 1e-3 * r_ * form_.fine_cost;
    };
    iterate_.set_inexact(is_far());
    int left = is_far() ? kInexactSteps : 1;
    do {
      take_step(false, 0.0, context);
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
  goal_ = {mu, 0.5};
  if (mu == 0.0 || !run_attempts(form, on_central_path ? Smoothing{} : smoothing, warm,
                                 Effort::kQuick, context)) {
    return {};
  }
  return record_warm_start(form, mu, iterate_);
}

WarmStart BarrierSolver::last_point() { return record_warm_start(form_, goal_.floor, iterate_); }

WarmStart BarrierSolver::centre(const StandardForm& form, const Smoothing& smoothing, double mu,
                                double tolerance, const WarmStart* warm, Context& context) {
  goal_ = {mu, tolerance};
  if (!run_attempts(form, smoothing, warm, Effort::kFull, context)) throw_unconverged();
  return record_warm_start(form, mu, iterate_);
}

}  // namespace debiaslp::detail
