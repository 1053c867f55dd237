#include <algorithm>
#include <cmath>
#include <debiaslp/penalty.hpp>

#include "kernels/kernels.hpp"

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

  // Newton's method on v = ln(1 + eᵘ), which solves v (1 − e⁻ᵛ) = s / 2. The start is within 5%,
  // so three steps reach full precision. Until the end, u holds −v and du holds 1 − e⁻ᵛ.
  void invert_slope(const double* s, int count, double* u, double* du) const override {
    for (int i = 0; i < count; ++i) {
      const double half = 0.5 * s[i];
      u[i] = -(half < 3.0 ? std::sqrt(half) + half * (0.25 + 0.075 * half) : half + 0.1);
    }
    for (int step = 0; step < 3; ++step) {
      rise_of(u, count, du);
      for (int i = 0; i < count; ++i) {
        u[i] -= (u[i] * du[i] + 0.5 * s[i]) / (du[i] - u[i] * (1.0 - du[i]));
      }
    }
    rise_of(u, count, du);
    alignas(64) double logarithm[kChunk];
    for (int first = 0; first < count; first += kChunk) {
      const int size = std::min(kChunk, count - first);
      detail::kernels().log(du + first, size, logarithm);
      for (int i = first; i < first + size; ++i) {
        du[i] = -u[i] / (du[i] - u[i] * (1.0 - du[i]));
        u[i] = logarithm[i - first] - u[i];
      }
    }
  }

 private:
  static constexpr int kChunk = 256;

  /// 1 − eᵗ for t < 0, from its series where the difference would cancel.
  static void rise_of(const double* t, int count, double* rise) {
    detail::kernels().exp(t, count, rise);
    for (int i = 0; i < count; ++i) {
      const double x = t[i];
      const double series =
          -x * (1 + x * (1 / 2. + x * (1 / 6. + x * (1 / 24. + x * (1 / 120. + x * (1 / 720.))))));
      const double difference = 1.0 - rise[i];
      rise[i] = x > -0.01 ? series : difference;
    }
  }
};

}  // namespace

PenaltyPtr smooth_quadratic_penalty() { return std::make_shared<SmoothQuadratic>(); }

}  // namespace debiaslp
