#include <cmath>
#include <debiaslp/penalty.hpp>

#include "support/buffer.hpp"
#include "support/checks.hpp"

namespace debiaslp {
namespace {

/// Newton's method on ln p′, inside a bracket. A barrier's domain is stretched over the whole
/// line by u = −e⁻ᵛ.
double find_root(const Penalty& penalty, double s) {
  const bool barrier = penalty.is_barrier();
  const auto argument = [barrier](double v) { return barrier ? -std::exp(-v) : v; };
  double low = -detail::kInfinity;
  double high = detail::kInfinity;
  double v = 0.0;
  for (int step = 0; step < 500; ++step) {
    const double u = argument(v);
    const double slope = penalty.slope(u);
    const double excess = std::log(slope / s);
    (excess < 0.0 ? low : high) = v;
    double next = v - excess * slope / (penalty.curvature(u) * (barrier ? -u : 1.0));
    if (std::abs(excess) <= 1e-9 && std::isfinite(next)) return argument(next);
    if (!(next > low && next < high)) {
      next = std::isfinite(high - low) ? 0.5 * (low + high)
                                       : v + std::copysign(1.0 + std::abs(v), -excess);
    }
    if (next == v) return u;
    v = next;
  }
  throw ConvergenceError(detail::text("The slope of penalty '", penalty.name(), "' never reaches ",
                                      s, ". It must rise continuously from 0 to infinity."));
}

}  // namespace

void Penalty::invert_slope(const double* s, int count, double* u, double* du) const {
  for (int i = 0; i < count; ++i) {
    u[i] = find_root(*this, s[i]);
    du[i] = s[i] / curvature(u[i]);
  }
}

PenaltyPtr penalty_by_name(const std::string& name) {
  std::string known;
  for (const PenaltyPtr& penalty :
       {exp_penalty(), log_penalty(), inverse_penalty(), smooth_quadratic_penalty()}) {
    if (penalty->name() == name) return penalty;
    known += detail::text(known.empty() ? "'" : ", '", penalty->name(), "'");
  }
  throw InputError(detail::text("penalty '", name, "' is unknown. Choose from ", known, "."));
}

}  // namespace debiaslp
