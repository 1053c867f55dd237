#include "inference/tuning/plug_in_probe.hpp"

#include <debiaslp/error.hpp>

namespace debiaslp::detail {
namespace {

constexpr std::uint64_t kProbeSeed = 0x6775617264;
// A reduced cost within this many root-mean-square deviations of zero is in contention.
constexpr double kContention = 3.0;
constexpr int kLargeNetwork = 5000;

}  // namespace

PlugInProbe::PlugInProbe(const Model& model, const Presolve& presolve, const Resampler& data,
                         const Vector& plug_in, const std::vector<int>& ignored, bool keep_duals)
    : model_(model),
      data_(data),
      plug_in_(plug_in),
      keep_duals_(keep_duals),
      work_(presolve),
      weight_(presolve.column_scale()) {
  // Duals are wanted for their spread, which solves that start from each other would hide.
  // On a very large network, the time of cold solves matters more.
  if (!keep_duals || model.constraints > kLargeNetwork) work_.backend->chain_plain_solves();
  weight_.resize(plug_in.size(), 1.0);
  for (int j = 0; j < length(plug_in); ++j) {
    weight_[j] = 1.0 / weight_[j];
    rounding_.entries = std::max(rounding_.entries, 1e-7 * std::abs(plug_in[j]) * weight_[j]);
    rounding_.cost += 1e-7 * std::abs(model.cost[j] * plug_in[j]);
  }
  for (const int j : ignored) weight_[j] = 0.0;
}

PlugInProbe::Distance PlugInProbe::distance(const Vector& x, const Vector& origin) const {
  Distance sum;
  for (int j = 0; j < length(x); ++j) {
    const double change = x[j] - origin[j];
    sum.entries += std::pow(change * weight_[j], 2);
    sum.cost += change * model_.cost[j];
  }
  return {std::sqrt(sum.entries), sum.cost};
}

PlugInProbe::Distance PlugInProbe::relative_distance(const Vector& x, const Vector& origin) const {
  const auto relative = [this](double value, double squares, double rounding) {
    return value / (std::sqrt(squares / std::max(feasible_, 1)) + rounding + 1e-300);
  };
  const Distance absolute = distance(x, origin);
  return {relative(absolute.entries, squares_.entries, rounding_.entries),
          relative(absolute.cost, squares_.cost, rounding_.cost)};
}

void PlugInProbe::extend(int count, Context& context) {
  Vector b;
  Vector x;
  Vector dual;
  for (; feasible_ < count && drawn_ < 3 * count; ++drawn_) {
    data_.draw(kProbeSeed, drawn_, b);
    try {
      work_.backend->load(b, context);
      work_.backend->solve_plain(work_.solver, x, keep_duals_ ? &dual : nullptr, context);
    } catch (const InfeasibleError&) {
      continue;  // It has no plug-in to measure. The bootstrap counts and reports such draws.
    }
    const Distance deviation = distance(x, plug_in_);
    squares_.entries += deviation.entries * deviation.entries;
    squares_.cost += deviation.cost * deviation.cost;
    ++feasible_;
    if (!keep_duals_) continue;
    model_.complete_dual(b, data_.b(), dual);
    duals_.push_back(dual);
  }
}

Vector PlugInProbe::contention(const Vector& dual) const {
  Vector result(model_.is_network() ? model_.variables() : 0, 0.0);
  const Vector& sigma = data_.sigma();
  for (int j = 0; j < length(result); ++j) {
    const Model::Ends ends = model_.ends(j);
    if (model_.upper(j) == 0.0 || !ends.can_carry(data_.b(), sigma)) continue;
    const auto price = [&](const Vector& y) {
      return y[ends.tail] + ends.head_sign * y[ends.head];
    };
    double squares = 0.0;
    for (const Vector& other : duals_) squares += std::pow(price(other) - price(dual), 2);
    const double rounding = 1e-9 * (std::abs(model_.cost[j]) + std::abs(dual[ends.tail]));
    const double radius = kContention * std::sqrt(squares / std::max(feasible_, 1)) + rounding;
    if (std::abs(model_.cost[j] - price(dual)) > radius) continue;
    const auto [smaller, larger] = std::minmax(sigma[ends.tail], sigma[ends.head]);
    result[j] = smaller > 0.0 ? smaller : larger;
  }
  return result;
}

}  // namespace debiaslp::detail
