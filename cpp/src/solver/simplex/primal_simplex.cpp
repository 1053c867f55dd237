// Primal steps: Devex pricing and Harris's ratio test.

#include "solver/simplex/simplex.hpp"
#include "solver/simplex/simplex_settings.hpp"

namespace debiaslp::detail {
namespace {

// Devex weights only grow, and past this they no longer resemble the edges' lengths.
constexpr double kLargestDevexWeight = 1e8;

}  // namespace

/// Makes the basis feasible, and with `perturb` breaks its ties.
void Simplex::widen_bounds(bool perturb) {
  for (const int j : basis_.variables()) {
    const double room = perturb ? simplex::perturbation(pass_) * (1.0 + std::abs(x_[j])) *
                                      simplex::irregular(j + iterations_)
                                : 0.0;
    if (!perturb && primal_violation(j) == 0.0) continue;
    lower_[j] = std::min(lower_[j], x_[j] - room);
    upper_[j] = std::max(upper_[j], x_[j] + room);
  }
}

int Simplex::choose_improving() const {
  int best = -1;
  double best_merit = 0.0;
  for (int j = 0; j < columns(); ++j) {
    const double square = reduced_[j] * reduced_[j];
    if (square > best_merit * primal_weights_[j] && dual_violation(j) > 0.0) {
      best_merit = square / primal_weights_[j];
      best = j;
    }
  }
  return best;
}

/// The entering variable moves in the direction `sign`, by at most `room`.
Simplex::Blocking Simplex::find_blocking(double sign, double room, double least_pivot) const {
  const double least = least_pivot * max_abs(pivot_column_);
  const auto distance = [&](int i) {
    const int j = basis_.variable(i);
    return sign * pivot_column_[i] > 0.0 ? x_[j] - lower_[j] : upper_[j] - x_[j];
  };
  double limit = kInfinity;
  for (int i = 0; i < rows(); ++i) {
    const double size = std::abs(pivot_column_[i]);
    if (size <= least) continue;
    const double tolerance = primal_tolerance_[basis_.variable(i)] + primal_drift_;
    limit = std::min(limit, std::max(distance(i) + tolerance, 0.0) / size);
  }
  Blocking blocking{-1, room};
  if (room <= limit) return blocking;
  double largest = least;
  for (int i = 0; i < rows(); ++i) {
    const double size = std::abs(pivot_column_[i]);
    if (size <= largest || distance(i) / size > limit) continue;
    largest = size;
    blocking = {i, std::max(distance(i), 0.0) / size};
  }
  return blocking;
}

/// Before a long step: records its direction, and tells whether the cost falls by more than
/// rounding along it.
bool Simplex::is_descent(int entering, double sign) {
  descent_ray_.assign(columns(), 0.0);
  descent_ray_[entering] = sign;
  double slope = sign * cost_[entering];
  double terms = std::abs(slope);
  const double least = simplex::kLastResortPivot * max_abs(pivot_column_);
  for (int i = 0; i < rows(); ++i) {
    const int j = basis_.variable(i);
    descent_ray_[j] = -sign * pivot_column_[i];
    if (std::abs(pivot_column_[i]) <= least) continue;
    slope += cost_[j] * descent_ray_[j];
    terms += std::abs(cost_[j] * descent_ray_[j]);
  }
  return slope < -simplex::kOwnTermsTolerance * terms;
}

void Simplex::update_primal_weights(int row, int entering) {
  const double weight = primal_weights_[entering] / (pivot_column_[row] * pivot_column_[row]);
  if (primal_weights_[entering] > kLargestDevexWeight) {
    primal_weights_.assign(columns(), 1.0);
    return;
  }
  for (int j = 0; j < columns(); ++j) {
    primal_weights_[j] = std::max(primal_weights_[j], pivot_row_[j] * pivot_row_[j] * weight);
  }
  primal_weights_[basis_.variable(row)] = std::max(weight, 1.0);
}

Simplex::Status Simplex::iterate_primal(Context& context) {
  int stalled = 0;
  for (int entering = choose_improving(); entering >= 0; entering = choose_improving()) {
    if (is_out_of_iterations(context)) return Status::kFailed;
    const double sign = reduced_[entering] < 0.0 ? 1.0 : -1.0;
    const double bound = sign > 0.0 ? upper_[entering] : lower_[entering];
    const double room = std::abs(bound - x_[entering]);
    basis_.solve_column(entering, pivot_column_);
    Blocking blocking = find_blocking(sign, room, simplex::kSafePivot);
    if (blocking.step > simplex::kNearBound || pass_ >= simplex::kSafePasses) {
      basis_.refine_column(entering, pivot_column_);
      blocking = find_blocking(sign, room, simplex::kLastResortPivot);
    }
    if (blocking.step > simplex::kNearBound && !is_descent(entering, sign)) {
      if (dual_fresh_) {
        target_cost_[entering] = cost_[entering] -= reduced_[entering];
        ignored_ray_ = true;
        caps_dual_terms_ = dual_fresh_ = false;
      }
      refresh_dual();
      continue;
    }
    if (std::isinf(blocking.step)) return Status::kUnbounded;
    if (blocking.row < 0) {
      move(entering, sign * blocking.step);
      x_[entering] = bound;
      continue;
    }
    const int row = blocking.row;
    compute_pivot_row(row);
    if (!is_pivot_accurate(row, entering) && basis_.updates() == 0) {
      basis_.refine_row(row, inverse_row_);
      expand_pivot_row();
    }
    const bool is_accurate = is_pivot_accurate(row, entering);
    if (is_accurate) {
      const int leaving = basis_.variable(row);
      stalled = blocking.step <= primal_tolerance_[leaving] + primal_drift_ ? stalled + 1 : 0;
      // A variable that is just past its bound leaves there, so that no other has to move back.
      double& end = sign * pivot_column_[row] > 0.0 ? lower_[leaving] : upper_[leaving];
      if (blocking.step == 0.0 && lower_[leaving] < upper_[leaving]) end = x_[leaving];
      move(entering, sign * blocking.step);
      move_dual(row, reduced_[entering] / pivot_column_[row]);
      update_primal_weights(row, entering);
      exchange(row, entering, end);
    } else if (basis_.updates() == 0) {
      return Status::kFailed;
    }
    if (!is_accurate || basis_.is_due()) {
      refactor(context);
      widen_bounds(false);
    }
    if (stalled == simplex::kStalledSteps) {
      widen_bounds(true);
      stalled = 0;
    }
  }
  return Status::kOptimal;
}

/// kOptimal means dual feasible here: the bounds may have been widened on the way.
Simplex::Status Simplex::run_primal(Context& context) {
  refresh_primal();
  const Vector lower = lower_;
  const Vector upper = upper_;
  widen_bounds(false);
  primal_weights_.assign(columns(), 1.0);
  const Status status = iterate_primal(context);
  for (int j = 0; j < columns(); ++j) set_bounds(j, lower[j], upper[j]);
  dual_weights_.assign(columns(), 1.0);
  return status;
}

}  // namespace debiaslp::detail
