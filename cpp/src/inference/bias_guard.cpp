#include "inference/bias_guard.hpp"

#include <debiaslp/error.hpp>

namespace debiaslp::detail {
namespace {

// The guard has its own draws, so that the estimate does not depend on the user's seed.
constexpr std::uint64_t kSeed = 0x6775617264;
constexpr int kFirstDraws = 4;
constexpr int kDraws = 12;

// Limits, in units of the noise. The plug-in's cost is biased upwards, so a fall is less suspect.
constexpr double kEntryLimit = 1.0;
constexpr double kCostRise = 1.5;
constexpr double kCostFall = 3.0;
constexpr double kSettled = 0.15;
constexpr double kFarOff = 3.0;

}  // namespace

BiasGuard::BiasGuard(const Model& model, const Program& program, const Resampler& data,
                     const Vector& plug_in, const std::vector<int>& ignored)
    : model_(model), data_(data), plug_in_(plug_in), work_(program), weight_(program.column_scale()) {
  weight_.resize(plug_in.size(), 1.0);
  for (int j = 0; j < length(plug_in); ++j) {
    weight_[j] = 1.0 / weight_[j];
    rounding_.entries = std::max(rounding_.entries, 1e-7 * std::abs(plug_in[j]) * weight_[j]);
    rounding_.cost += 1e-7 * std::abs(model.cost[j] * plug_in[j]);
  }
  for (const int j : ignored) weight_[j] = 0.0;
}

BiasGuard::Distance BiasGuard::distance(const Vector& x, const Vector& origin) const {
  Distance sum{};
  for (int j = 0; j < length(x); ++j) {
    const double change = x[j] - origin[j];
    sum.entries += std::pow(change * weight_[j], 2);
    sum.cost += change * model_.cost[j];
  }
  return {std::sqrt(sum.entries), sum.cost};
}

BiasGuard::Distance BiasGuard::relative_distance(const Vector& x, const Vector& origin) const {
  const auto relative = [this](double value, double squares, double rounding) {
    return value / (std::sqrt(squares / std::max(feasible_, 1)) + rounding + 1e-300);
  };
  const Distance absolute = distance(x, origin);
  return {relative(absolute.entries, squares_.entries, rounding_.entries),
          relative(absolute.cost, squares_.cost, rounding_.cost)};
}

void BiasGuard::measure_noise(int draws, Context& context) {
  Vector b;
  Vector x;
  for (; feasible_ < draws && drawn_ < 3 * draws; ++drawn_) {
    data_.draw(kSeed, drawn_, b);
    try {
      work_.instance->load(b, context);
      work_.instance->solve_plain(work_.solver, x, nullptr, context);
    } catch (const InfeasibleError&) {
      continue;  // It has no plug-in to measure. The bootstrap counts and reports such draws.
    }
    const Distance deviation = distance(x, plug_in_);
    squares_.entries += deviation.entries * deviation.entries;
    squares_.cost += deviation.cost * deviation.cost;
    ++feasible_;
  }
}

bool BiasGuard::is_near_plug_in(const Vector& x, Context& context) {
  const auto is_within = [&](int draws, double share) {
    measure_noise(draws, context);
    const Distance gap = relative_distance(x, plug_in_);
    return gap.entries <= share * kEntryLimit && gap.cost <= share * kCostRise &&
           -gap.cost <= share * kCostFall;
  };
  return is_within(kFirstDraws, 0.6) || is_within(kDraws, 1.0);
}

bool BiasGuard::is_settled(const Vector& x, const Vector& x_at_half_r, Context& context) {
  measure_noise(kDraws, context);
  const Distance step = relative_distance(x, x_at_half_r);
  return step.entries <= kSettled && std::abs(step.cost) <= kCostRise * kSettled &&
         relative_distance(x, plug_in_).entries <= kFarOff;
}

}  // namespace debiaslp::detail
