#include "inference/tuning/bias_guard.hpp"

namespace debiaslp::detail {

BiasGuard::BiasGuard(const Presolve& presolve, const Resampler& data, const Vector& plug_in,
                     const std::vector<int>& ignored)
    : model_(presolve.model()),
      plug_in_(plug_in),
      probe_(presolve, data, true),
      weight_(presolve.column_scale()) {
  weight_.resize(plug_in.size(), 1.0);
  for (int j = 0; j < length(plug_in); ++j) {
    weight_[j] = 1.0 / weight_[j];
    rounding_.entries = std::max(rounding_.entries, 1e-7 * std::abs(plug_in[j]) * weight_[j]);
    rounding_.cost += 1e-7 * std::abs(model_.cost[j] * plug_in[j]);
  }
  for (const int j : ignored) weight_[j] = 0.0;
}

BiasGuard::Distance BiasGuard::distance(const Vector& x, const Vector& origin) const {
  Distance sum;
  for (int j = 0; j < length(x); ++j) {
    const double change = x[j] - origin[j];
    sum.entries += std::pow(change * weight_[j], 2);
    sum.cost += change * model_.cost[j];
  }
  return {std::sqrt(sum.entries), sum.cost};
}

BiasGuard::Distance BiasGuard::relative_distance(const Vector& x, const Vector& origin) const {
  const auto relative = [this](double value, double squares, double rounding) {
    return value / (std::sqrt(squares / std::max(probe_.replicates(), 1)) + rounding + 1e-300);
  };
  const Distance absolute = distance(x, origin);
  return {relative(absolute.entries, squares_.entries, rounding_.entries),
          relative(absolute.cost, squares_.cost, rounding_.cost)};
}

bool BiasGuard::is_near_plug_in(const Vector& x, Context& context) {
  const auto is_within = [&](int draws, double limit) {
    probe_.extend(draws, context, [this](const Vector& /*b*/, const PlainSolution& replicate) {
      const Distance deviation = distance(replicate.x, plug_in_);
      squares_.entries += deviation.entries * deviation.entries;
      squares_.cost += deviation.cost * deviation.cost;
    });
    const auto [entries, cost] = relative_distance(x, plug_in_);
    // The plug-in's cost is biased upwards, so a fall is less suspect than a rise.
    return entries <= limit && cost <= 1.5 * limit && -cost <= 3.0 * limit;
  };
  // A clear case needs few draws.
  return is_within(3, 0.6) || is_within(6, 0.8) || is_within(kProbeDraws, 1.0);
}

bool BiasGuard::is_stable_under_halving(const Vector& x, const Vector& x_at_half_r) const {
  const auto [entries, cost] = relative_distance(x, x_at_half_r);
  return entries <= 0.15 && std::abs(cost) <= 0.25 && relative_distance(x, plug_in_).entries <= 3.0;
}

}  // namespace debiaslp::detail
