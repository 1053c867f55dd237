#include "inference/intervals/critical_values.hpp"

#include <cmath>

namespace debiaslp::detail {
namespace {

constexpr double kPi = 3.141592653589793;
// From here on, two terms of the series in 1 / freedom leave an error under 1e-10.
constexpr double kLargeFreedom = 1e5;
// Newton's method converges quadratically; the rest is to spare.
constexpr int kQuantileSteps = 12;
constexpr int kMostFractionTerms = 2000;

/// Γ(a + ½) / Γ(a), by recurrence and then its series. std::lgamma writes to a global.
double gamma_ratio(double a) {
  constexpr int kShift = 200;
  double ratio = 1.0;
  for (int k = 0; k < kShift; ++k) ratio *= (a + k) / (a + k + 0.5);
  const double h = 1.0 / (a + kShift);
  return ratio * std::exp(h * (h * h / 192 - 0.125)) / std::sqrt(h);
}

/// The incomplete beta function over its leading term xᵃ (1 − x)ᵇ / (a B(a, b)), as a continued
/// fraction. It converges quickly for x < (a + 1) / (a + b + 2).
double beta_fraction(double a, double b, double x) {
  double numerator = 1.0;
  double denominator = 0.0;
  double value = 1.0;
  for (int term = 1; term <= kMostFractionTerms; ++term) {
    const int m = term / 2;
    const double top = term % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m);
    const double coefficient = top * x / ((a + term - 1) * (a + term));
    numerator = 1.0 + coefficient / numerator;
    denominator = 1.0 / (1.0 + coefficient * denominator);
    value *= numerator * denominator;
    if (std::abs(numerator * denominator - 1.0) < 1e-15) break;
  }
  return 1.0 / value;
}

}  // namespace

double normal_critical_value(double p) {
  double z = std::sqrt(-2.0 * std::log(2.0 * p));
  for (int step = 0; step < kQuantileSteps; ++step) {
    const double tail = 0.5 * std::erfc(z / std::sqrt(2.0));
    z += std::log(tail / p) * tail * std::sqrt(2.0 * kPi) * std::exp(0.5 * z * z);
  }
  return z;
}

double student_critical_value(double p, double freedom) {
  const double z = normal_critical_value(p);
  if (freedom >= kLargeFreedom || !(z > 0.0)) {
    const double square = z * z;
    const double second = (5.0 * square * square + 16.0 * square + 3.0) / 96.0;
    return z * (1.0 + ((square + 1.0) / 4.0 + second / freedom) / freedom);
  }
  // Newton's method on ln(tail) against ln t, which is concave, and a line far out.
  const double a = freedom / 2;
  const double peak = gamma_ratio(a) / std::sqrt(kPi * freedom);
  double t = z;
  for (int step = 0; step < kQuantileSteps; ++step) {
    const double odds = t * t / freedom;
    const double slope = t * peak * std::exp(-(a + 0.5) * std::log1p(odds));  // t × density
    const double x = 1.0 / (1.0 + odds);
    const double tail = x < (a + 1.0) / (a + 2.5) ? slope * beta_fraction(a, 0.5, x) / freedom
                                                  : 0.5 - slope * beta_fraction(0.5, a, odds * x);
    t *= std::exp(std::log(tail / p) * tail / slope);
  }
  return t;
}

double small_sample_factor(double observations, double p) {
  const double z = normal_critical_value(p);
  if (!(z > 0.0)) return 1.0;
  const double freedom = observations - 1.0;
  return student_critical_value(p, freedom) * std::sqrt(1.0 + 1.0 / freedom) / z;
}

}  // namespace debiaslp::detail
