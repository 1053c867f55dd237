#include "problem/general/penalized_check.hpp"

#include "solver/simplex/compensated_sum.hpp"

namespace debiaslp::detail {
namespace {

// The floor of a row's terms, as a share of a typical x. Unlike a vertex, a penalized solution has
// no exact zeros.
constexpr double kLeastRowShare = 1e-3;
// A limit may be left out while its penalty's slope is below this share of a typical cost, which
// is about the barrier method's own error.
constexpr double kNegligibleSlope = 1e-7;
// Where the rows leave the duals free to drift, they grow and cancel. They count among a column's
// terms only with this share, which still covers their rounding.
constexpr double kPriceShare = 1e-6;
// A cost stays prohibitive while the prices make up less than this share of it.
constexpr double kLargestPriceShare = 0.5;

}  // namespace

PenalizedCheck::PenalizedCheck(const StandardProgram& program, const Face& face,
                               const Smoothing& smoothing, const PenalizedSolution& solution,
                               View<double> b, const Vector& columns)
    : program_(program),
      face_(face),
      smoothing_(smoothing),
      solution_(solution),
      columns_(columns),
      least_terms_(kLeastRowShare * program.typical_x()) {
  const GeneralModel& model = program.model();
  Vector activity(b.size(), 0.0);
  Vector terms(b.size(), 0.0);
  for (int j = 0; j < model.variables(); ++j) {
    for (const Entry& entry : model.matrix.column(j)) {
      activity[entry.index] += entry.value * solution.x[j];
      terms[entry.index] += std::abs(entry.value * solution.x[j]);
    }
    check_variable(j);
  }
  for (int i = 0; i < length(b); ++i) check_row(i, b[i], activity[i], terms[i]);
  if (needed_) residuals_.dual = kInfinity;
}

double PenalizedCheck::slope(double distance, double scale) const {
  if (!program_.has_own_units()) return stationary_cost(smoothing_, distance);
  return stationary_cost(smoothing_, distance / scale) / scale;
}

double PenalizedCheck::column_slope(int column) const {
  if (column < 0 || face_.reduction->roles()[column] != Role::kNonNegative) return 0.0;
  const double scale = program_.column_scale(column);
  return slope(columns_[column] * scale, scale);
}

bool PenalizedCheck::is_forced(int column) const {
  return column >= 0 && face_.reduction->roles()[column] == Role::kZero;
}

void PenalizedCheck::check_left_out(double distance, double scale,
                                    const std::function<void(Selection&)>& add) {
  if (distance > 0.0 && (std::isinf(distance) ||
                         slope(distance, scale) * scale <= kNegligibleSlope * face_.typical_cost)) {
    return;
  }
  if (!needed_) needed_ = program_.equations().selection;
  add(*needed_);
}

void PenalizedCheck::check_row(int row, double limit, double activity, double terms) {
  const double scale = 1.0 / program_.units().row[row];
  if (!program_.equations().selection.rows[row]) {
    check_left_out(limit - activity, scale, [row](Selection& wider) { wider.rows[row] = 1; });
    return;
  }
  const int column = program_.equations().row_slack[row];
  const double slack = column < 0 ? 0.0 : columns_[column] * scale;
  note_residual(std::abs(activity + slack - limit),
                std::max(terms + std::abs(slack) + std::abs(limit), least_terms_ * scale),
                residuals_.primal);
  if (column < 0 || is_forced(column)) return;
  const double dual = solution_.dual[row];
  note_residual(std::abs(dual + column_slope(column)), std::abs(dual) + face_.typical_cost / scale,
                residuals_.dual);
}

void PenalizedCheck::check_variable(int j) {
  const GeneralModel& model = program_.model();
  const Equations& equations = program_.equations();
  const double x = solution_.x[j];
  const double lower = model.lower(j);
  const double upper = model.upper(j);
  const double scale = program_.units().column[j];
  const double prices = term_size(model.matrix.column(j), solution_.dual.data());
  if (equations.selection.is_fixed(j)) {
    if (lower == upper || prices < kLargestPriceShare * std::abs(model.cost[j])) return;
    check_left_out(0.0, scale, [=](Selection& wider) {
      (x == lower ? wider.upper[j] : wider.lower[j]) = x == lower ? kInfinity : -kInfinity;
    });
    return;
  }
  if (equations.selection.lower[j] != lower) {
    check_left_out(x - lower, scale, [=](Selection& wider) { wider.lower[j] = lower; });
  }
  if (equations.selection.upper[j] != upper) {
    check_left_out(upper - x, scale, [=](Selection& wider) { wider.upper[j] = upper; });
  }
  const int other = equations.bound_slack[j];
  if (other >= 0) {
    const double bound = equations.direction[j] > 0.0 ? upper : lower;
    note_residual(std::abs(x + equations.direction[j] * columns_[other] * scale - bound),
                  std::max(std::abs(x) + std::abs(bound), least_terms_ * scale), residuals_.primal);
  }
  // The multiplier of a bound that the constraints enforce may be anything.
  if (is_forced(j) || is_forced(other)) return;
  const double reduced = model.cost[j] - dot(model.matrix.column(j), solution_.dual.data());
  const double near_slope = column_slope(j);
  const double far_slope = column_slope(other);
  note_residual(std::abs(equations.direction[j] * reduced - near_slope + far_slope),
                std::abs(model.cost[j]) + std::abs(reduced) + std::min(near_slope, far_slope) +
                    kPriceShare * prices + face_.typical_cost / scale,
                residuals_.dual);
}

}  // namespace debiaslp::detail
