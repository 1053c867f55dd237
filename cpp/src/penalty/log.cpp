#include <cmath>
#include <debiaslp/penalty.hpp>

namespace debiaslp {
namespace {

class Log final : public Penalty {
 public:
  std::string name() const override { return "log"; }
  bool is_barrier() const override { return true; }
  bool is_logarithm() const override { return true; }
  double value(double u) const override { return -std::log(-u); }
  double slope(double u) const override { return -1.0 / u; }
  double curvature(double u) const override { return 1.0 / (u * u); }

  void slopes(const double* u, int count, double* out) const override {
    for (int i = 0; i < count; ++i) out[i] = -1.0 / u[i];
  }

  void invert_slope(const double* s, int count, double* u, double* du) const override {
    for (int i = 0; i < count; ++i) {
      du[i] = 1.0 / s[i];
      u[i] = -du[i];
    }
  }
};

}  // namespace

PenaltyPtr log_penalty() { return std::make_shared<Log>(); }

}  // namespace debiaslp
