#include "solver/stopping_rule.hpp"

#include "solver/tolerances.hpp"

namespace debiaslp::detail {

StoppingRule::StoppingRule(const StandardForm& form, const Smoothing& smoothing, Goal goal)
    : form_(form), goal_(goal) {
  r_ = smoothing.penalty ? smoothing.r * form.typical_unit() : goal_.floor / form.typical_cost;
  // A barrier keeps x positive, so of the size of b, however strong it is.
  const bool barrier = !smoothing.penalty || smoothing.penalty->is_barrier();
  if (barrier && form.typical_x > 0.0) r_ = std::min(r_, form.typical_x);
  x_scale_ = std::max(form.typical_x, r_);
  if (x_scale_ == 0.0) x_scale_ = 1.0;
}

// s differs from p′(−x/r) by at most about μ / r.
double StoppingRule::final_mu() const {
  using namespace tolerances::stop;
  const double x =
      r_ > 0.0 ? std::max(kPenalizedGap * r_, kLeastPenalizedGap * x_scale_) : kPlainGap * x_scale_;
  const double resolvable =
      r_ > 0.0 ? std::min(kResolvableGap * x_scale_ / r_, kMostResolvableGap) * x_scale_ : 0.0;
  return std::max(x * form_.fine_cost * form_.accuracy, resolvable * form_.typical_cost);
}

double StoppingRule::gap_error(const Iterate& iterate) const {
  return goal_.floor > 0.0 ? iterate.point().off_centre / (goal_.floor * goal_.tolerance)
                           : iterate.mu() / final_mu();
}

double StoppingRule::error(Iterate& iterate, Context& context) const {
  using namespace tolerances::stop;
  const double worst = gap_error(iterate);
  if (!(worst <= kStalledError)) return worst;
  const double loose = goal_.tolerance > kLooseGoal * std::max(form_.accuracy, 1.0)
                           ? goal_.tolerance * std::min(1.0, r_ / x_scale_)
                           : 0.0;
  double strict = kResidual;
  if (!iterate.regularized()) {
    // A penalty that inflates x must not loosen the constraints with it.
    const double inflation = std::max(x_scale_, iterate.point().largest_x) /
                             (form_.typical_x > 0.0 ? form_.typical_x : x_scale_);
    strict = std::clamp(kResidualBesideB / inflation, kLeastInflatedResidual,
                        std::clamp(kResidualBesideR * r_ / x_scale_, kLeastResidual, kResidual));
    // A retry tightens the rows too, since the certificate holds a thin one to its own size.
    strict = std::max(strict * form_.accuracy, std::min(strict, kLeastResidual));
  }
  return std::max({worst, iterate.primal_residual(x_scale_, context) / std::max(strict, loose),
                   iterate.dual_residual(form_.typical_cost) / std::max(kResidual, loose)});
}

double StoppingRule::indistinctness(Iterate& iterate) const {
  using namespace tolerances::stop;
  if (r_ > 0.0) return 0.0;
  double ambiguity = 0.0;
  double paid = kLeastPaid * x_scale_ * form_.typical_cost;
  for (int j = 0; j < iterate.size(); ++j) {
    const double ratio = iterate.z()[j] * form_.typical_cost / (iterate.s()[j] * x_scale_);
    ambiguity = std::max(ambiguity, std::min(ratio, 1.0 / ratio));
    paid += std::abs(form_.cost[j]) * iterate.z()[j];
  }
  const bool costs_nothing = max_abs(form_.b) == 0.0 || max_abs(form_.cost) == 0.0;
  return std::max(kSeparation * ambiguity,
                  costs_nothing ? 0.0 : kPaidOverGap * iterate.point().gap / paid);
}

Mask StoppingRule::support(Iterate& iterate) const {
  Mask positive(iterate.size());
  for (int j = 0; j < iterate.size(); ++j) {
    positive[j] =
        static_cast<char>(iterate.z()[j] * form_.typical_cost > iterate.s()[j] * x_scale_);
  }
  return positive;
}

}  // namespace debiaslp::detail
