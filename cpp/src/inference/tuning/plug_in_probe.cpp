#include "inference/tuning/plug_in_probe.hpp"

namespace debiaslp::detail {
namespace {

// A change below this share of x is within the penalized solver's tolerance.
constexpr double kSolverNoise = 1e-7;
// A departure from the linear change is rounding below this share of the cost's standard error.
constexpr double kLeastKink = 1e-4;

/// The least cost of a unit of any entry that has one, or 0.
double least_price(const Vector& cost, const Vector& inverse_unit) {
  double least = kInfinity;
  for (int j = 0; j < length(cost); ++j) {
    if (cost[j] != 0.0) least = std::min(least, std::abs(cost[j]) / inverse_unit[j]);
  }
  return least < kInfinity ? least : 0.0;
}

double squared_distance(const Vector& x, const Vector& origin, const Vector& weight) {
  double sum = 0.0;
  for (int j = 0; j < length(x); ++j) sum += std::pow((x[j] - origin[j]) * weight[j], 2);
  return sum;
}

}  // namespace

PlugInProbe::PlugInProbe(const ObservedProgram& observed, const Vector& plug_in,
                         const std::vector<int>& ignored)
    : observed_(observed), plug_in_(plug_in), ignored_(ignored) {}

void PlugInProbe::extend(int count, Context& context) {
  if (!solver_) {
    duals_.reserve(kProbeDraws);
    solver_.emplace(observed_, observed_.anchor);
    weight_ = observed_.anchor.presolve->column_scale();
    own_squares_.assign(weight_.size(), 0.0);
    weight_.resize(plug_in_.size(), 1.0);
    least_cost_error_ = linear_error(observed_.data, observed_.dual).standard_error;
    for (int j = 0; j < length(plug_in_); ++j) {
      weight_[j] = 1.0 / weight_[j];
      const double rounding = kSolverNoise * std::abs(plug_in_[j]);
      entry_rounding_ = std::max(entry_rounding_, rounding * weight_[j]);
      least_cost_error_ += rounding * std::abs(observed_.model.cost[j]);
    }
    // Where nothing is paid, the solver's noise still lands on entries that cost something.
    if (least_cost_error_ == 0.0) {
      least_cost_error_ = entry_rounding_ * least_price(observed_.model.cost, weight_);
    }
    for (const int j : ignored_) weight_[j] = 0.0;
  }
  Vector b;
  for (; drawn_ < count; ++drawn_) {
    observed_.data.draw(kProbeSeed, drawn_, b);
    const double linear_change = observed_.linear_change(b);
    projected_ += static_cast<int>(solver_->solve_plain(b, context));
    const PlainSolution& plain = solver_->work.plain(context);
    const double change = plain.value - observed_.value;
    entry_squares_ += squared_distance(plain.x, plug_in_, weight_);
    for (int j = 0; j < length(own_squares_); ++j) {
      own_squares_[j] += std::pow((plain.x[j] - plug_in_[j]) * weight_[j], 2);
    }
    cost_sum_ += change;
    cost_squares_ += change * change;
    bias_sum_ += change - linear_change;
    kinks_ += static_cast<int>(std::abs(change - linear_change) > kLeastKink * least_cost_error_);
    if (drawn_ < kProbeDraws) duals_.push_back(observed_.complete_dual(b, plain.dual));
    if (drawn_ < kFirstProbeDraws) note_if_tied(b, duals_.back(), change);
  }
  level_weights();
}

// A replicate's dual is optimal at the observed b too if it accounts for the whole change of cost.
void PlugInProbe::note_if_tied(const Vector& b, const Vector& dual, double change) {
  double gap = change;
  for (int i = 0; i < length(b); ++i) gap -= dual[i] * (b[i] - observed_.b[i]);
  if (std::abs(gap) > kLeastKink * std::abs(change)) return;
  tied_error_ = std::max(tied_error_, linear_error(observed_.data, dual).standard_error);
}

// In the program's own units a few noisy entries can hide the bias of all others, which the user's
// units may weigh more. So a second measure counts no entry's noise beyond the lower quartile's.
void PlugInProbe::level_weights() {
  Vector moving;
  for (const double squares : own_squares_) {
    if (squares > drawn_ * entry_rounding_ * entry_rounding_) moving.push_back(squares);
  }
  if (moving.empty()) return;
  const auto quartile = moving.begin() + length(moving) / 4;
  std::nth_element(moving.begin(), quartile, moving.end());
  level_weight_ = weight_;
  level_squares_ = 0.0;
  for (int j = 0; j < length(weight_); ++j) {
    if (own_squares_[j] > *quartile) level_weight_[j] *= std::sqrt(*quartile / own_squares_[j]);
    level_squares_ += std::min(own_squares_[j], *quartile);
  }
}

double PlugInProbe::relative_distance(const Vector& x, const Vector& origin) const {
  const auto under = [&](const Vector& weight, double squares) {
    const double distance = std::sqrt(squared_distance(x, origin, weight));
    return distance > 0.0 ? distance / (std::sqrt(squares / drawn_) + entry_rounding_) : 0.0;
  };
  const double scaled = under(weight_, entry_squares_);
  return level_weight_.empty() ? scaled : std::max(scaled, under(level_weight_, level_squares_));
}

double PlugInProbe::cost_error() const {
  const double variance = (cost_squares_ - cost_sum_ * cost_sum_ / drawn_) / (drawn_ - 1);
  return std::max({std::sqrt(std::max(variance, 0.0)), least_cost_error_, tied_error_});
}

}  // namespace debiaslp::detail
