#include <memory>
#include <stdexcept>

#include "fixtures.hpp"

namespace {

/// p(u) = eᵃᵘ / a. At strength r, it is the built-in exp at strength r / a.
class ScaledExp : public dl::Penalty {
 public:
  explicit ScaledExp(double rate) : rate_(rate) {}
  std::string name() const override { return "scaled_exp"; }
  bool is_barrier() const override { return false; }
  double value(double u) const override { return slope(u) / rate_; }
  double slope(double u) const override { return std::exp(rate_ * u); }
  double curvature(double u) const override { return rate_ * slope(u); }

 private:
  double rate_;
};

/// p(u) = −ln(−u) − 1/u, which no built-in penalty equals.
class LogPlusInverse final : public dl::Penalty {
 public:
  std::string name() const override { return "log_plus_inverse"; }
  bool is_barrier() const override { return true; }
  double value(double u) const override { return -std::log(-u) - 1 / u; }
  double slope(double u) const override { return (1 / u - 1) / u; }
  double curvature(double u) const override { return (1 - 2 / u) / (u * u); }
};

class ThrowingPenalty final : public ScaledExp {
 public:
  ThrowingPenalty() : ScaledExp(1.0) {}
  double slope(double /*u*/) const override { throw std::domain_error("the caller's own"); }
};

class StaleSlopes final : public ScaledExp {
 public:
  StaleSlopes() : ScaledExp(2.0) {}
  void slopes(const double* u, int count, double* out) const override {
    for (int i = 0; i < count; ++i) out[i] = std::exp(u[i]);
  }
};

}  // namespace

TEST_CASE("A penalty whose slopes() is not its slope() is refused by name") {
  const Study study = transport_study(4, 4);
  dl::InferOptions options = resamples(20);
  options.penalty = std::make_shared<StaleSlopes>();
  CHECK_THROWS_WITH(dl::infer(study.problem, study.data, options),
                    Catch::Contains("'scaled_exp' has slope(") && Catch::Contains("its slopes()"));
}

TEST_CASE("A caller's penalty gives the intervals of the built-in one that it equals") {
  for (const Study& study : one_study_of_each_kind()) {
    dl::InferOptions options = resamples(40);
    options.r = 0.01;
    const dl::Fit built_in = dl::infer(study.problem, study.data, options);
    options.r = 0.03;
    options.penalty = std::make_shared<ScaledExp>(3.0);
    const dl::Fit own = dl::infer(study.problem, study.data, options);
    CHECK(distance(own.x.estimate, built_in.x.estimate) < 1e-6);
    CHECK(distance(own.x.low, built_in.x.low) < 1e-5);
    CHECK(distance(own.x.high, built_in.x.high) < 1e-5);
  }
}

TEST_CASE("A caller's barrier has the limit law of its own slope") {
  // p′(−δ) = 1/δ + 1/δ² = 3/2
  const double delta = (1 + std::sqrt(7.0)) / 3;
  const dl::LimitLaw law(two_by_two(), Vector(4, 0.5), std::make_shared<LogPlusInverse>());
  CHECK(distance(law.d_star(), {-delta, delta, delta, -delta}) < 1e-6);
}

TEST_CASE("A caller's penalty works with the default r") {
  const dl::Data half = dl::Data::counts(Vector{5000, 5000});
  dl::InferOptions options = resamples(99);
  options.penalty = std::make_shared<LogPlusInverse>();
  const dl::Fit fit = dl::infer(two_by_two(), {half, half}, options);
  CHECK(fit.r > 0);
  CHECK(distance(fit.x.estimate, {0.5, 0, 0, 0.5}) < 0.005);
  CHECK(fit.x.low[0] < 0.5);
  CHECK(fit.x.high[0] > 0.5);
}

TEST_CASE("An exception from a caller's penalty reaches the caller") {
  const Study study = transport_study(4, 4);
  dl::InferOptions options = resamples(20);
  options.penalty = std::make_shared<ThrowingPenalty>();
  CHECK_THROWS_AS(dl::infer(study.problem, study.data, options), std::domain_error);
}
