#include "inference/intervals/contention.hpp"

#include "inference/tuning/plug_in_probe.hpp"

namespace debiaslp::detail {
namespace {

// A reduced cost within this many root-mean-square deviations of zero is in contention.
constexpr double kContention = 3.0;
constexpr int kLargeNetwork = 5000;

}  // namespace

Vector arcs_in_contention(const Presolve& presolve, const Resampler& data, const Vector& dual,
                          Context& context) {
  const Model& model = presolve.model();
  // Duals are wanted for their spread, which solves that start from each other would hide.
  // On a very large network, the time of cold solves matters more.
  PlugInProbe probe(presolve, data, model.constraints > kLargeNetwork);
  std::vector<Vector> duals;
  probe.extend(kProbeDraws, context, [&](const Vector& b, const PlainSolution& replicate) {
    model.complete_dual(b, data.b(), duals.emplace_back(replicate.dual));
  });

  Vector result(model.variables(), 0.0);
  const Vector& sigma = data.sigma();
  for (int j = 0; j < length(result); ++j) {
    const Model::Ends ends = model.ends(j);
    if (model.upper(j) == 0.0 || !ends.can_carry(data.b(), sigma)) continue;
    const auto price = [&](const Vector& y) {
      return y[ends.tail] + ends.head_sign * y[ends.head];
    };
    double squares = 0.0;
    for (const Vector& other : duals) squares += std::pow(price(other) - price(dual), 2);
    const double rounding = 1e-9 * (std::abs(model.cost[j]) + std::abs(dual[ends.tail]));
    const double radius = kContention * std::sqrt(squares / std::max(length(duals), 1)) + rounding;
    if (std::abs(model.cost[j] - price(dual)) > radius) continue;
    const auto [smaller, larger] = std::minmax(sigma[ends.tail], sigma[ends.head]);
    result[j] = smaller > 0.0 ? smaller : larger;
  }
  return result;
}

}  // namespace debiaslp::detail
