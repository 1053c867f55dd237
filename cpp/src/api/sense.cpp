#include "api/sense.hpp"

namespace debiaslp::detail {
namespace {

// Not −value, which would turn 0 into −0.
void mirror(double& value) { value = 0.0 - value; }

void mirror(std::vector<double>& values) {
  for (double& value : values) mirror(value);
}

}  // namespace

void to_users_sense(const Problem& problem, Solution& solution) {
  if (problem.sense() == Sense::kMinimize) return;
  mirror(solution.value);
  mirror(solution.dual);
}

void to_users_sense(const Problem& problem, Debiased& debiased) {
  if (problem.sense() == Sense::kMaximize) mirror(debiased.value);
}

void to_users_sense(const Problem& problem, Fit& fit) {
  if (problem.sense() == Sense::kMinimize) return;
  Estimates& value = fit.value;
  std::swap(value.low, value.high);
  for (auto* values : {&value.estimate, &value.plug_in, &value.low, &value.high}) mirror(*values);
  mirror(fit.shadow_prices);
}

}  // namespace debiaslp::detail
