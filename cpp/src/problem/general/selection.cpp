#include "problem/general/selection.hpp"

#include "problem/general/general_model.hpp"

namespace debiaslp::detail {
namespace {

// In multiples of the largest x or error: a limit this far away would set the units of everything
// else. It comes back well before it can bind, but not for a small change in b.
constexpr double kIdleDistance = 100.0;
constexpr double kNearDistance = 10.0;
// A limit within this many of its own standard errors binds in some replicates.
constexpr double kReachableErrors = 5.0;
// A cost this many times every price and every cost that is paid stands for "never".
constexpr double kProhibitiveCost = 1e5;

}  // namespace

Vector slacks(const GeneralModel& model, View<double> b, const Vector& x) {
  Vector slack(b.begin(), b.end());
  for (int j = 0; j < length(x); ++j) {
    if (x[j] != 0.0) add_scaled(model.matrix.column(j), -x[j], slack.data());
  }
  return slack;
}

Idleness::Idleness(const GeneralModel& model, View<double> b, View<double> sigma, const Vector& x,
                   const Vector& dual)
    : model_(model), size_(model.blocks.count, 0.0), selection_(model.all) {
  Vector slack = slacks(model, b, x);
  for (int i = 0; i < length(sigma); ++i) slack[i] -= kReachableErrors * sigma[i];
  measure_sizes(b, sigma, x, slack);
  for (int i = 0; i < model.inequalities(); ++i) {
    selection_.rows[i] = static_cast<char>(row_distance(i, slack[i]) <= kIdleDistance);
  }
  for (int j = 0; j < length(x); ++j) {
    if (bound_distance(j, x[j] - model.lower(j)) > kIdleDistance) selection_.lower[j] = -kInfinity;
    if (bound_distance(j, model.upper(j) - x[j]) > kIdleDistance) selection_.upper[j] = kInfinity;
    // A variable in no row stays where its cost puts it, and has no size to measure a distance by.
    if (model.cost[j] == 0.0 || model.all.is_fixed(j) || is_in_a_row(j, selection_)) continue;
    if (model.cost[j] > 0.0) {
      selection_.upper[j] = kInfinity;
    } else {
      selection_.lower[j] = -kInfinity;
    }
  }
  fix_prohibitive(x, dual);
}

void Idleness::measure_sizes(View<double> b, View<double> sigma, const Vector& x,
                             const Vector& slack) {
  Vector nearest(size_.size(), kInfinity);
  const auto note = [&](int block, double size, double distance) {
    size_[block] = std::max(size_[block], size);
    if (distance > 0.0) nearest[block] = std::min(nearest[block], distance);
  };
  for (int i = 0; i < length(b); ++i) {
    const double scale = model_.scaling.row[i];
    const bool can_bind = i >= model_.inequalities() || slack[i] <= 0.0;
    const double size = can_bind ? std::abs(b[i]) + (sigma.empty() ? 0.0 : sigma[i]) : 0.0;
    note(model_.row_block(i), size * scale, slack[i] * scale);
  }
  for (int j = 0; j < length(x); ++j) {
    const double scale = model_.scaling.column[j];
    for (const double room : {x[j] - model_.lower(j), model_.upper(j) - x[j]}) {
      note(model_.column_block(j), std::abs(x[j]) / scale, room / scale);
    }
  }
  // Where x is zero and exact, only the limits tell a size.
  for (int k = 0; k < length(size_); ++k) {
    if (size_[k] == 0.0) size_[k] = std::isfinite(nearest[k]) ? nearest[k] : 1.0;
  }
}

void Idleness::fix_prohibitive(const Vector& x, const Vector& dual) {
  const auto scaled_cost = [this](int j) {
    return std::abs(model_.cost[j]) * model_.scaling.column[j];
  };
  const auto is_unused = [&](int j) {
    return x[j] == (model_.cost[j] > 0.0 ? model_.lower(j) : model_.upper(j));
  };
  Vector price(size_.size(), 0.0);
  for (int j = 0; j < length(x); ++j) {
    const int block = model_.column_block(j);
    const double least = model_.bounded.least_cost[j] * model_.cost_unit[block];
    price[block] = std::max({price[block], least, is_unused(j) ? 0.0 : scaled_cost(j)});
  }
  for (int i = 0; i < length(dual); ++i) {
    double& own = price[model_.row_block(i)];
    own = std::max(own, std::abs(dual[i]) / model_.scaling.row[i]);
  }
  for (int j = 0; j < length(x); ++j) {
    if (scaled_cost(j) > kProhibitiveCost * price[model_.column_block(j)]) {
      selection_.lower[j] = selection_.upper[j] = x[j];
    }
  }
}

bool Idleness::is_in_a_row(int variable, const Selection& selection) const {
  const View<Entry> column = model_.matrix.column(variable);
  return std::any_of(column.begin(), column.end(),
                     [&selection](const Entry& entry) { return selection.rows[entry.index] != 0; });
}

double Idleness::row_distance(int row, double slack) const {
  return slack * model_.scaling.row[row] / size_[model_.row_block(row)];
}

double Idleness::bound_distance(int variable, double room) const {
  return room / (model_.scaling.column[variable] * size_[model_.column_block(variable)]);
}

bool Idleness::widen(View<double> b, const Vector& x, Selection& selection) const {
  bool widened = false;
  const auto set = [&widened](auto& entry, auto value) {
    widened = widened || entry != value;
    entry = value;
  };
  if (selection.rows != model_.all.rows) {
    const Vector slack = slacks(model_, b, x);
    for (int i = 0; i < model_.inequalities(); ++i) {
      if (row_distance(i, slack[i]) <= kNearDistance) set(selection.rows[i], char{1});
    }
  }
  for (int j = 0; j < length(x); ++j) {
    const double lower = model_.lower(j);
    const double upper = model_.upper(j);
    if (selection.lower[j] == lower && selection.upper[j] == upper) continue;
    if (selection.is_fixed(j)) {
      if (x[j] == selection.lower[j]) continue;
      set(selection.lower[j], -kInfinity);
      set(selection.upper[j], kInfinity);
    }
    if (!is_in_a_row(j, selection) && model_.cost[j] != 0.0) continue;
    if (bound_distance(j, x[j] - lower) <= kNearDistance) set(selection.lower[j], lower);
    if (bound_distance(j, upper - x[j]) <= kNearDistance) set(selection.upper[j], upper);
  }
  return widened;
}

}  // namespace debiaslp::detail
