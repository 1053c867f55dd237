// From a nearly optimal interior point to a nearly optimal basis. The simplex method does the rest.

#include "solver/simplex/simplex.hpp"
#include "solver/simplex/simplex_settings.hpp"

namespace debiaslp::detail {
namespace {

// Nearly dependent columns are left out of the first basis, and pushed to a bound afterwards.
constexpr double kCrashPivot = 1e-5;
// A push may pass a bound by this much for the sake of a larger pivot. The point is no closer.
constexpr double kPushTolerance = 1e-8;
constexpr double kPushPivot = 1e-7;

}  // namespace

void Simplex::start_from_point(const Vector& x, const Vector& dual, Context& context) {
  Vector reduced(columns());
  std::vector<int> inside;
  for (int j = columns() - 1; j >= 0; --j) {
    x_[j] = std::clamp(x[j], lower_[j], upper_[j]);
    reduced[j] = cost_[j] - dot(program_->matrix.column(j), dual.data());
    const double favoured = reduced[j] > 0.0 ? lower_[j] : upper_[j];
    const double nearest = x_[j] - lower_[j] < upper_[j] - x_[j] ? lower_[j] : upper_[j];
    if (std::abs(x_[j] - favoured) <= std::abs(reduced[j])) {
      x_[j] = favoured;
    } else {
      if (std::abs(x_[j] - nearest) > std::abs(reduced[j])) inside.push_back(j);
      if (std::abs(x_[j] - nearest) <= std::abs(reduced[j])) x_[j] = nearest;
      reduced[j] = 0.0;
    }
  }
  basis_.factor(inside, kCrashPivot, context);
  // The pushes keep the point's own residuals, which an ill-conditioned basis would magnify.
  reduced_ = std::move(reduced);
  primal_drift_ = dual_drift_ = kPushTolerance;
  push_dual(context);
  push_primal(context);
  refactor(context);
}

/// Brings the reduced costs of the basic variables to zero, or the variables out of the basis.
void Simplex::push_dual(Context& context) {
  for (const int j : std::vector<int>(basis_.variables())) {
    if (reduced_[j] == 0.0 || !basis_.contains(j)) continue;
    context.check();
    ++iterations_;
    const std::vector<int>& basic = basis_.variables();
    const int row = static_cast<int>(std::find(basic.begin(), basic.end(), j) - basic.begin());
    const double sign = reduced_[j] > 0.0 ? 1.0 : -1.0;
    compute_pivot_row(row);
    const int entering = choose_entering(sign, std::numeric_limits<double>::min(), kPushPivot);
    const double step =
        entering < 0 ? kInfinity : std::max(sign * reduced_[entering] / pivot_row_[entering], 0.0);
    if (step >= std::abs(reduced_[j])) {
      move_dual(row, reduced_[j]);
      continue;
    }
    basis_.solve_column(entering, pivot_column_);
    if (!is_pivot_accurate(row, entering)) continue;
    move_dual(row, sign * step);
    exchange(row, entering, x_[j]);
    if (basis_.is_due()) basis_.factor(basic, simplex::kLastResortPivot, context);
  }
}

/// Brings the nonbasic variables to a bound or to zero, or into the basis.
void Simplex::push_primal(Context& context) {
  for (int j = 0; j < columns(); ++j) {
    if (basis_.contains(j) || !can_rise(j) || !can_fall(j)) continue;
    context.check();
    ++iterations_;
    double target = x_[j] - lower_[j] < upper_[j] - x_[j] ? lower_[j] : upper_[j];
    if (std::abs(target) > simplex::kNearBound) target = std::clamp(0.0, lower_[j], upper_[j]);
    const double sign = target > x_[j] ? 1.0 : -1.0;
    basis_.solve_column(j, pivot_column_);
    const Blocking blocking = find_blocking(sign, std::abs(target - x_[j]), kPushPivot);
    move(j, sign * blocking.step);
    if (blocking.row < 0) {
      x_[j] = target;
      continue;
    }
    const int leaving = basis_.variable(blocking.row);
    exchange(blocking.row, j,
             sign * pivot_column_[blocking.row] > 0.0 ? lower_[leaving] : upper_[leaving]);
    if (basis_.is_due()) basis_.factor(basis_.variables(), simplex::kLastResortPivot, context);
  }
}

}  // namespace debiaslp::detail
