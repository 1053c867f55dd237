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

void PlugInProbe::set_up() {
  duals_.reserve(kProbeDraws);
  solver_.emplace(observed_, observed_.anchor);
  weight_ = observed_.anchor.presolve->column_scale();
  own_squares_.assign(weight_.size(), 0.0);
  weight_.resize(plug_in_.size(), 1.0);
  linear_error_ = linear_error(observed_.data, observed_.dual).standard_error;
  least_cost_error_ = linear_error_;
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

void PlugInProbe::extend(int count, Context& context) {
  if (!solver_) set_up();
  for (; drawn_ < count; ++drawn_) {
    observed_.data.draw(kProbeSeed, drawn_, b_);
    const double linear_change = observed_.linear_change(b_);
    const double change =
        solver_->work.follow_start(b_, on_basis_) ? add_on_basis() : add_by_solving(context);
    cost_sum_ += change;
    cost_squares_ += change * change;
    bias_sum_ += change - linear_change;
    kinks_ += static_cast<int>(std::abs(change - linear_change) > kLeastKink * least_cost_error_);
  }
  level_weights();
}

double PlugInProbe::add_on_basis() {
  double change = 0.0;
  for (const auto [j, value] : on_basis_) {
    change += observed_.model.cost[j] * (value - plug_in_[j]);
    add_deviation(j, value);
  }
  if (drawn_ < kProbeDraws) duals_.push_back(observed_.dual);
  if (drawn_ < kFirstProbeDraws) tied_error_ = std::max(tied_error_, linear_error_);
  return change;
}

double PlugInProbe::add_by_solving(Context& context) {
  ++solved_;
  projected_ += static_cast<int>(solver_->solve_plain(b_, context));
  const PlainSolution& plain = solver_->work.plain(context);
  const double change = plain.value - observed_.value;
  for (int j = 0; j < length(plain.x); ++j) {
    if (plain.x[j] != plug_in_[j]) add_deviation(j, plain.x[j]);
  }
  if (drawn_ < kProbeDraws) duals_.push_back(observed_.complete_dual(b_, plain.dual));
  if (drawn_ < kFirstProbeDraws) note_if_tied(b_, duals_.back(), change);
  return change;
}

void PlugInProbe::add_deviation(int entry, double value) {
  const double square = std::pow((value - plug_in_[entry]) * weight_[entry], 2);
  entry_squares_ += square;
  if (!own_squares_.empty()) own_squares_[entry] += square;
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
