#include "solver/step.hpp"

#include "solver/tolerances.hpp"

namespace debiaslp::detail {
namespace {

double step_within(double limit, double fraction) {
  return limit > fraction ? fraction / limit : 1.0;
}

double nearer_limit(const StepSummary& step) {
  return std::max(step.primal_limit, step.dual_limit);
}

/// What a step aims at: z s = target, with this weight on the predicted second-order error.
struct Aim {
  double target;
  double weight;
};

Aim predicted_aim(Iterate& iterate, double floor, double least, Context& context) {
  const double mu = iterate.mu();
  const StepSummary predicted = iterate.predict(context);
  const double primal = step_within(predicted.primal_limit, 1.0);
  const double dual = step_within(predicted.dual_limit, 1.0);
  const double gap = iterate.point().gap + primal * predicted.primal_gap +
                     dual * (predicted.dual_gap + primal * predicted.cross_gap);
  const double ratio = (gap / iterate.size() - floor) / (mu - floor);
  // Mehrotra's rule: μ falls by the cube of the predicted fall.
  const double fall = mu > floor ? std::clamp(ratio, 0.0, 1.0) : 0.0;
  return {std::max(least, floor + fall * fall * fall * std::max(mu - floor, 0.0)),
          std::min(1.0, tolerances::step::kSecondOrderTrust * std::sqrt(primal * dual))};
}

}  // namespace

double take_step(Iterate& iterate, double floor, double least, Context& context) {
  using namespace tolerances::step;
  iterate.factor(context);
  const double mu = iterate.mu();
  // In a penalized network x follows from the dual, and z only shapes the weights.
  const bool follows_dual = floor == 0.0 && least > 0.0 && !iterate.regularized();
  // Once its gap is closed, only the rows are left to meet. A plain step does that sooner.
  const bool is_closed = follows_dual && kOvershoot * mu <= least;
  const auto [target, weight] =
      is_closed ? Aim{least, 0.0} : predicted_aim(iterate, floor, least, context);

  bool ascent = true;
  StepSummary step = iterate.correct(target, weight, ascent, context);
  if (!ascent && weight > 0.0 && nearer_limit(step) > 1.0) {
    step = iterate.correct(target, 0.0, ascent, context);
  }
  const double longest = step_within(nearer_limit(step), 1.0);
  const double fraction =
      std::clamp(1.0 - target / mu, kLeastFraction + kFractionGain * longest, kMostFraction);
  const double primal = step_within(step.primal_limit, fraction);
  const double dual = step_within(step.dual_limit, fraction);
  const double length = std::min(primal, dual);
  // The few z that a whole step would take below zero stop at their least, and hold no other back.
  const bool is_whole = follows_dual && length > kLeastForWholeStep;
  iterate.advance(is_whole ? 1.0 : primal, dual, kLeastProduct * target, context);
  return length;
}

double take_cautious_step(Iterate& iterate, double last_step, double least, Context& context) {
  using namespace tolerances::step;
  iterate.factor(context);
  const double target =
      std::max(least, (last_step > kLongStep ? kCautiousFall : 1.0) * iterate.mu());
  bool ascent = true;
  const StepSummary step = iterate.correct(target, 0.0, ascent, context);
  const double length = step_within(nearer_limit(step), kCautiousFraction);
  iterate.advance(length, length, kLeastProduct * target, context);
  return length;
}

}  // namespace debiaslp::detail
