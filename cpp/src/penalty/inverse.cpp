#include <cmath>
#include <debiaslp/penalty.hpp>

#include "kernels/kernels.hpp"
#include "support/checks.hpp"

namespace debiaslp {
namespace {

class Inverse final : public Penalty {
 public:
  explicit Inverse(double alpha) : alpha_(alpha) {}

  std::string name() const override {
    return alpha_ == 1.0 ? "inverse" : detail::text("inverse(", alpha_, ")");
  }
  bool is_barrier() const override { return true; }
  double value(double u) const override { return std::pow(-u, -alpha_); }
  double slope(double u) const override { return alpha_ * std::pow(-u, -alpha_ - 1.0); }
  double curvature(double u) const override { return slope(u) * (alpha_ + 1.0) / -u; }

  // −u = (α / s)^(1 / (α + 1))
  void invert_slope(const double* s, int count, double* u, double* du) const override {
    const double power = 1.0 / (alpha_ + 1.0);
    const double log_alpha = std::log(alpha_);
    detail::kernels().log(s, count, du);
    for (int i = 0; i < count; ++i) du[i] = power * (log_alpha - du[i]);
    detail::kernels().exp(du, count, u);
    for (int i = 0; i < count; ++i) {
      du[i] = power * u[i];
      u[i] = -u[i];
    }
  }

 private:
  double alpha_;
};

}  // namespace

PenaltyPtr inverse_penalty(double alpha) {
  if (!(alpha > 0.0) || !std::isfinite(alpha)) {
    throw InputError(detail::text("alpha is ", alpha, ". Pass a positive, finite exponent."));
  }
  return std::make_shared<Inverse>(alpha);
}

}  // namespace debiaslp
