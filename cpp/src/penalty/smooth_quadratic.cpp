#include <algorithm>
#include <cmath>
#include <debiaslp/penalty.hpp>

namespace debiaslp {
namespace {

/// ln(1 + eᵘ), its derivative, and one minus that, each without overflow or cancellation.
struct Softplus {
  explicit Softplus(double u) {
    const double small = std::exp(-std::abs(u));
    value = std::max(u, 0.0) + std::log1p(small);
    rise = (u < 0.0 ? small : 1.0) / (1.0 + small);
    rest = (u < 0.0 ? 1.0 : small) / (1.0 + small);
  }
  double value;
  double rise;
  double rest;
};

class SmoothQuadratic final : public Penalty {
 public:
  std::string name() const override { return "smooth_quadratic"; }
  bool is_barrier() const override { return false; }
  double value(double u) const override { return std::pow(Softplus(u).value, 2); }
  double slope(double u) const override {
    const Softplus f(u);
    return 2.0 * f.value * f.rise;
  }
  double curvature(double u) const override {
    const Softplus f(u);
    return 2.0 * f.rise * (f.rise + f.value * f.rest);
  }

  // Newton's method on v = ln(1 + eᵘ), which solves v (1 − e⁻ᵛ) = s / 2.
  void invert_slope(const double* s, int count, double* u, double* du) const override {
    for (int i = 0; i < count; ++i) {
      const double half = 0.5 * s[i];
      double v = half < 3.0 ? std::sqrt(half) + half * (0.25 + 0.075 * half) : half;
      double rise = -std::expm1(-v);
      for (int step = 0; step < 20; ++step) {
        const double change = (v * rise - half) / (rise + v * (1.0 - rise));
        v -= change;
        rise = -std::expm1(-v);
        if (std::abs(change) <= 1e-8 * v) break;
      }
      u[i] = v + std::log(rise);
      du[i] = v / (rise + v * (1.0 - rise));
    }
  }
};

}  // namespace

PenaltyPtr smooth_quadratic_penalty() { return std::make_shared<SmoothQuadratic>(); }

}  // namespace debiaslp
