#include "sampling/random.hpp"

#include <cmath>

namespace debiaslp::detail {
namespace {

constexpr std::uint64_t kIncrement = 0x9e3779b97f4a7c15U;

/// ln k! − ((k + ½) ln(k + 1) − (k + 1) + ½ ln 2π). std::lgamma writes to a global.
double stirling_error(double k) {
  const double n = k + 1.0;
  const double h = 1.0 / n;
  if (k >= 10.0) return (1.0 / 12 - (1.0 / 360 - h * h / 1260) * h * h) * h;
  double factorial = 1.0;
  for (int i = 2; i <= k; ++i) factorial *= i;
  return std::log(factorial) - (k + 0.5) * std::log(n) + n - 0.9189385332046727;
}

}  // namespace

std::uint64_t scramble(std::uint64_t x) {
  x += kIncrement;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31);
}

Random::Random(std::uint64_t seed, std::uint64_t stream)
    : state_(scramble(scramble(seed) + stream)) {}

std::uint64_t Random::next() { return scramble(state_ += kIncrement); }

double Random::normal() {
  const double radius = std::sqrt(-2.0 * std::log(uniform()));
  return radius * std::cos(6.283185307179586 * uniform());
}

// Marsaglia and Tsang (2000): a cubed normal, accepted by its density ratio.
double Random::gamma(double shape) {
  const double boost = shape < 1.0 ? std::pow(uniform(), 1.0 / shape) : 1.0;
  const double d = (shape < 1.0 ? shape + 1.0 : shape) - 1.0 / 3;
  while (true) {
    const double x = normal();
    const double w = x / std::sqrt(9.0 * d);
    if (w <= -1.0) continue;
    const double growth = w * (3.0 + w * (3.0 + w));  // (1 + w)³ − 1
    if (std::log(uniform()) < 0.5 * x * x + d * (3.0 * std::log1p(w) - growth)) {
      return boost * d * (1.0 + growth);
    }
  }
}

double Random::binomial(double trials, double p) {
  if (trials <= 0.0 || p <= 0.0) return 0.0;
  if (p > 0.5) return trials - binomial(trials, 1.0 - p);
  return trials * p < 20.0 ? binomial_by_inversion(trials, p) : binomial_by_rejection(trials, p);
}

double Random::binomial_by_inversion(double trials, double p) {
  const double odds = p / (1.0 - p);
  double mass = std::exp(trials * std::log1p(-p));
  double rest = uniform();
  double k = 0.0;
  while (rest > mass && k < trials && mass > 1e-18) {
    rest -= mass;
    mass *= odds * (trials - k) / (k + 1.0);
    k += 1.0;
  }
  return k;
}

// Transformed rejection with a squeeze: Hörmann (1993), algorithm BTRS.
double Random::binomial_by_rejection(double n, double p) {
  const double variance = n * p * (1.0 - p);
  const double spread = std::sqrt(variance);
  const double b = 1.15 + 2.53 * spread;
  const double a = -0.0873 + 0.0248 * b + 0.01 * p;
  while (true) {
    const double u = uniform() - 0.5;
    const double v = uniform();
    const double margin = 0.5 - std::abs(u);
    const double place = (2.0 * a / margin + b) * u + n * p + 0.5;
    if (!(place >= 0.0 && place < n + 1.0)) continue;
    const auto k = static_cast<double>(static_cast<std::int64_t>(place));
    if (margin >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    const double mode = std::floor((n + 1.0) * p);
    const double level = std::log(v * (2.83 + 5.1 / b) * spread / (a / (margin * margin) + b));
    // The normal curve decides most draws: Kachitvichyanukul and Schmeiser (1988) bound its error.
    if (const double d = std::abs(k - mode); d < 0.5 * variance - 1.0) {
      const double excess = level + 0.5 * d * d / variance;
      const double bound = d / variance * ((d * (d / 3.0 + 0.625) + 1.0 / 6) / variance + 0.5);
      if (excess < -bound) return k;
      if (excess > bound) continue;
    }
    const double log_ratio = (mode + 0.5) * std::log1p((mode - k) / (k + 1.0)) +
                             (n - mode + 0.5) * std::log1p((k - mode) / (n - k + 1.0)) +
                             (k - mode) * std::log(p * (n - k + 1.0) / ((1.0 - p) * (k + 1.0))) +
                             stirling_error(mode) + stirling_error(n - mode) - stirling_error(k) -
                             stirling_error(n - k);
    if (level <= log_ratio) return k;
  }
}

}  // namespace debiaslp::detail
