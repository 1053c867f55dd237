#include <algorithm>
#include <cmath>
#include <debiaslp/penalty.hpp>

#include "kernels/kernels.hpp"

namespace debiaslp {
namespace {

class Exp final : public Penalty {
 public:
  std::string name() const override { return "exp"; }
  bool is_barrier() const override { return false; }
  bool is_exponential() const override { return true; }
  double value(double u) const override { return std::exp(u); }
  double slope(double u) const override { return std::exp(u); }
  double curvature(double u) const override { return std::exp(u); }

  void slopes(const double* u, int count, double* out) const override {
    detail::kernels().exp(u, count, out);
  }

  void invert_slope(const double* s, int count, double* u, double* du) const override {
    detail::kernels().log(s, count, u);
    std::fill_n(du, count, 1.0);
  }
};

}  // namespace

PenaltyPtr exp_penalty() { return std::make_shared<Exp>(); }

}  // namespace debiaslp
