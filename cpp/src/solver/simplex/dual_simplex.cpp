// Dual steps: steepest-edge pricing, and Harris's ratio test with bound flips.

#include <numeric>

#include "solver/simplex/compensated_sum.hpp"
#include "solver/simplex/simplex.hpp"
#include "solver/simplex/simplex_settings.hpp"

namespace debiaslp::detail {
namespace {

// A longer step is given up for a pivot that is this many times larger.
constexpr double kBetterPivot = 10.0;
// Most steps pass few groups of tied breakpoints, and finding those is cheaper than a sort.
constexpr int kUnsortedGroups = 8;
// Updated weights can cancel to nothing, which true ones never do.
constexpr double kLeastWeight = 1e-4;
// Rows that conflict by less than this share of their terms are offset, and the certificate
// decides at the end whether that was rounding. Dependent equations may differ by more.
constexpr double kDoubtfulConflict = 1e-10;
constexpr double kDoubtfulDependence = 1e-6;
// So is, before x has its final size, a conflict below this share of a typical bound.
constexpr double kDoubtfulColdConflict = 1e-12;

double typical_bound(const Vector& lower, const Vector& upper) {
  Vector sizes;
  for (const Vector* bounds : {&lower, &upper}) {
    for (const double bound : *bounds) {
      if (bound != 0.0 && std::isfinite(bound)) sizes.push_back(std::abs(bound));
    }
  }
  return median(std::move(sizes), 0.0);
}

}  // namespace

/// Makes the basis dual feasible, and with `perturb` breaks its ties.
void Simplex::shift_costs(bool perturb) {
  for (int j = 0; j < columns(); ++j) {
    if (basis_.contains(j) || lower_[j] == upper_[j]) continue;
    double wanted = dual_violation(j) > 0.0 ? 0.0 : reduced_[j];
    if (perturb && can_rise(j) != can_fall(j)) {
      wanted += (can_rise(j) ? 1.0 : -1.0) * simplex::perturbation(pass_) *
                simplex::irregular(j + iterations_) * (1.0 + std::abs(target_cost_[j]));
    }
    if (wanted == reduced_[j]) continue;
    cost_[j] += wanted - reduced_[j];
    reduced_[j] = wanted;
    dual_fresh_ = false;
  }
}

int Simplex::choose_leaving() const {
  int best = -1;
  double best_merit = 0.0;
  for (int i = 0; i < rows(); ++i) {
    const int j = basis_.variable(i);
    const double violation = primal_violation(j);
    if (violation * violation > best_merit * dual_weights_[j] || (best < 0 && violation > 0.0)) {
      best_merit = violation * violation / dual_weights_[j];
      best = i;
    }
  }
  return best;
}

/// `sign` is 1 if the leaving variable must fall. Also lists the variables that the step passes,
/// which change bounds. −1 if no variable can enter.
int Simplex::choose_entering(double sign, double violation, double least_pivot) {
  const double least = least_pivot * max_abs(inverse_row_);
  breakpoints_.clear();
  flips_.clear();
  for (int j = 0; j < columns(); ++j) {
    const double entry = sign * pivot_row_[j];
    if (std::abs(entry) > least && (entry > 0.0 ? can_rise(j) : can_fall(j))) {
      breakpoints_.push_back({j, reduced_[j] / entry, std::abs(entry)});
    }
  }
  Breakpoint chosen{-1, 0.0, 0.0};
  std::size_t passed = 0;
  auto first = breakpoints_.begin();
  for (int group = 0; first != breakpoints_.end() && violation > 0.0; ++group) {
    if (group == kUnsortedGroups) {
      std::sort(first, breakpoints_.end(),
                [](const Breakpoint& a, const Breakpoint& b) { return a.ratio < b.ratio; });
    }
    double limit = kInfinity;
    auto end = first;
    for (; end != breakpoints_.end() && (group < kUnsortedGroups || end->ratio <= limit); ++end) {
      const double tolerance = dual_tolerance_[end->variable] + dual_drift_;
      limit = std::min(limit, std::max(end->ratio + tolerance / end->size, 0.0));
    }
    const auto last =
        std::partition(first, end, [limit](const Breakpoint& at) { return at.ratio <= limit; });
    if (last == first) break;
    const Breakpoint largest = *std::max_element(
        first, last, [](const Breakpoint& a, const Breakpoint& b) { return a.size < b.size; });
    if (kBetterPivot * largest.size > std::min(chosen.size, 1.0)) {
      chosen = largest;
      passed = first - breakpoints_.begin();
    }
    for (; first != last; ++first) {
      const double range = upper_[first->variable] - lower_[first->variable];
      violation -=
          range <= simplex::kNearBound && can_rise(first->variable) != can_fall(first->variable)
              ? first->size * range
              : kInfinity;
    }
  }
  for (std::size_t k = 0; k < passed; ++k) flips_.push_back(breakpoints_[k].variable);
  return chosen.variable;
}

void Simplex::flip_bounds() {
  if (flips_.empty()) return;
  work_.assign(rows(), 0.0);
  for (const int j : flips_) {
    const double other = can_rise(j) ? upper_[j] : lower_[j];
    add_scaled(program_->matrix.column(j), other - x_[j], work_.data());
    x_[j] = other;
  }
  basis_.solve(work_);
  for (int i = 0; i < rows(); ++i) x_[basis_.variable(i)] -= work_[i];
  primal_drift_ = std::max(primal_drift_, simplex::kStepRounding * max_abs(work_));
}

void Simplex::update_dual_weights(int row, int entering) {
  work_ = inverse_row_;
  const double pivot = pivot_column_[row];
  const double weight =
      std::inner_product(work_.begin(), work_.end(), work_.begin(), 0.0) / (pivot * pivot);
  basis_.solve(work_);
  const double cross = 2.0 / pivot;
  for (int i = 0; i < rows(); ++i) {
    const double entry = pivot_column_[i];
    if (entry == 0.0) continue;
    double& own = dual_weights_[basis_.variable(i)];
    own = std::max(own + entry * (entry * weight - cross * work_[i]), kLeastWeight);
  }
  dual_weights_[entering] = std::max(weight, kLeastWeight);
}

/// No variable can mend the pivot row. True if the conflict may be rounding, and has been spread
/// over its rows in proportion to their terms.
bool Simplex::offset_conflict(int leaving, double sign, double violation) {
  farkas_ray_ = inverse_row_;
  for (double& weight : farkas_ray_) weight *= sign;
  const double least = simplex::kLastResortPivot * max_abs(inverse_row_);
  conflict_is_dependence_ = true;
  for (int j = 0; j < columns(); ++j) {
    const bool takes_part = j == leaving || std::abs(pivot_row_[j]) > least;
    if (takes_part && lower_[j] < upper_[j]) conflict_is_dependence_ = false;
  }
  work_.resize(rows());
  double terms = 0.0;
  for (int i = 0; i < rows(); ++i) {
    work_[i] = term_size(program_->rows.column(i), x_.data());
    terms += std::abs(inverse_row_[i]) * work_[i];
  }
  if (violation > (conflict_is_dependence_ ? kDoubtfulDependence : kDoubtfulConflict) * terms) {
    const double weights = sum_abs(inverse_row_);
    if (!cold_ || violation > kDoubtfulColdConflict * weights * typical_bound(lower_, upper_)) {
      return false;
    }
    std::fill(work_.begin(), work_.end(), 1.0);
    terms = weights;
  }
  for (int i = 0; i < rows(); ++i) {
    if (std::abs(inverse_row_[i]) <= least) continue;
    const double offset = -std::copysign(violation / terms * work_[i], farkas_ray_[i]);
    offsets_[i] += offset;
    if (conflict_is_dependence_) reconciliation_[i] += offset;
  }
  primal_fresh_ = false;
  refresh_primal();
  primal_drift_ = std::max(primal_drift_, simplex::kOwnTermsTolerance * violation);
  return true;
}

/// kOptimal means feasible here: the costs may have been shifted on the way.
Simplex::Status Simplex::run_dual(Context& context) {
  refresh_dual();
  shift_costs(cold_ && pass_ == 0);
  Status status = Status::kOptimal;
  int stalled = 0;
  for (int row = choose_leaving(); row >= 0; row = choose_leaving()) {
    if (is_out_of_iterations(context)) {
      status = Status::kFailed;
      break;
    }
    const int leaving = basis_.variable(row);
    const double sign = x_[leaving] > upper_[leaving] ? 1.0 : -1.0;
    const double violation = primal_violation(leaving);
    compute_pivot_row(row);
    int entering = -1;
    if (pass_ < simplex::kSafePasses)
      entering = choose_entering(sign, violation, simplex::kSafePivot);
    if (entering < 0) {
      if (!primal_fresh_) {
        refresh_primal();
        continue;
      }
      basis_.refine_row(row, inverse_row_);
      expand_pivot_row();
      entering = choose_entering(sign, violation, simplex::kLastResortPivot);
    }
    if (entering < 0) {
      if (offset_conflict(leaving, sign, violation)) continue;
      status = Status::kInfeasible;
      break;
    }
    basis_.solve_column(entering, pivot_column_);
    if (!is_pivot_accurate(row, entering) && basis_.updates() == 0) {
      basis_.refine_column(entering, pivot_column_);
    }
    const bool is_accurate = is_pivot_accurate(row, entering);
    if (is_accurate) {
      double step = reduced_[entering] / pivot_row_[entering];
      if (sign * step < 0.0) {
        cost_[entering] -= reduced_[entering];
        step = 0.0;
      }
      const bool is_tie = std::abs(reduced_[entering]) <= dual_tolerance_[entering] + dual_drift_;
      stalled = is_tie ? stalled + 1 : 0;
      move_dual(row, step);
      flip_bounds();
      update_dual_weights(row, entering);
      const double bound = sign > 0.0 ? upper_[leaving] : lower_[leaving];
      move(entering, (x_[leaving] - bound) / pivot_column_[row]);
      exchange(row, entering, bound);
    } else if (basis_.updates() == 0) {
      status = Status::kFailed;
      break;
    }
    if (!is_accurate || basis_.is_due()) {
      refactor(context);
      shift_costs(false);
    }
    if (stalled == simplex::kStalledSteps) {
      shift_costs(true);
      stalled = 0;
    }
  }
  cost_ = target_cost_;
  return status;
}

}  // namespace debiaslp::detail
