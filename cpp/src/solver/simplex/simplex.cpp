#include "solver/simplex/simplex.hpp"

#include <numeric>

#include "solver/simplex/simplex_settings.hpp"

namespace debiaslp::detail {
namespace {

// Two or three passes are usual.
constexpr int kMostPasses = 30;
// Solves take a few iterations for each row.
constexpr int kMostIterationsPerColumn = 50;
// A basis is repaired only if it is singular to nearly all digits.
constexpr double kSingularPivot = 1e-14;
// The pivot is computed twice, and a larger relative difference calls for new factors.
constexpr double kPivotDisagreement = 1e-7;
// Entries of a row of the inverse below this share of the largest are rounding.
constexpr double kNegligibleInverse = 1e-15;
// Exact pricing weights take one solve a row. They are skipped past about a second's work.
constexpr double kMostWeightWork = 5e8;

}  // namespace

Simplex::Simplex(const BoundedProgram& program, Vector lower, Vector upper)
    : program_(&program),
      basis_(program.matrix),
      lower_(std::move(lower)),
      upper_(std::move(upper)),
      cost_(program.cost),
      target_cost_(program.cost),
      offsets_(rows(), 0.0),
      reconciliation_(offsets_),
      x_(columns(), 0.0),
      reduced_(columns(), 0.0),
      primal_tolerance_(columns(), 0.0),
      dual_tolerance_(columns(), 0.0),
      dual_weights_(columns(), 1.0) {}

void Simplex::start_from_logicals(const Mask& eager, Context& context) {
  for (int j = 0; j < columns() - rows(); ++j) {
    x_[j] = std::clamp(0.0, lower_[j], upper_[j]);
    const double favoured = cost_[j] < 0.0 ? upper_[j] : lower_[j];
    if (eager[j] && cost_[j] != 0.0 && std::abs(favoured - x_[j]) <= simplex::kNearBound) {
      x_[j] = favoured;
    }
  }
  std::vector<int> logicals(rows());
  std::iota(logicals.begin(), logicals.end(), columns() - rows());
  basis_.factor(logicals, kSingularPivot, context);
}

void Simplex::set_bounds(int j, double lower, double upper) {
  if (lower == lower_[j] && upper == upper_[j]) return;
  if (!basis_.contains(j)) {
    const double followed = !can_rise(j) ? upper : !can_fall(j) ? lower : x_[j];
    x_[j] = std::clamp(std::isfinite(followed) ? followed : x_[j], lower, upper);
  }
  lower_[j] = lower;
  upper_[j] = upper;
  primal_fresh_ = false;
}

Simplex::Status Simplex::solve(Context& context) {
  iteration_limit_ = iterations_ + kMostIterationsPerColumn * (std::int64_t{columns()} + 100);
  const auto set_drifts = [this] {
    primal_drift_ = pass_ == 0 && cold_ ? simplex::kRoughTolerance : 0.0;
    dual_drift_ = pass_ == 0 ? simplex::kRoughTolerance : 0.0;
  };
  for (pass_ = 0; pass_ < kMostPasses; ++pass_) {
    context.check();
    set_drifts();
    if (!is_primal_feasible()) {
      if (const Status status = run_dual(context); status != Status::kOptimal) return status;
      set_drifts();
    }
    Status status = Status::kOptimal;
    if (!is_dual_feasible()) status = run_primal(context);
    if (status == Status::kFailed) break;
    primal_drift_ = dual_drift_ = 0.0;
    if (is_primal_feasible() && (status == Status::kUnbounded || is_dual_feasible())) return status;
  }
  return Status::kFailed;
}

bool Simplex::is_primal_feasible() {
  refresh_primal();
  const std::vector<int>& basic = basis_.variables();
  return std::none_of(basic.begin(), basic.end(),
                      [this](int j) { return primal_violation(j) > 0; });
}

bool Simplex::is_dual_feasible() {
  refresh_dual();
  for (int j = 0; j < columns(); ++j) {
    if (dual_violation(j) > 0.0) return false;
  }
  return true;
}

void Simplex::prepare_retry(Context& context) {
  std::fill(offsets_.begin(), offsets_.end(), 0.0);
  reconciliation_ = offsets_;
  cold_ = false;
  refactor(context);
}

void Simplex::prepare_warm_starts(Context& context) {
  prepare_retry(context);
  farkas_ray_.clear();
  refresh_primal();
  refresh_dual();
  if (rows() * (basis_.size() + rows()) > kMostWeightWork) return;
  for (int i = 0; i < rows(); ++i) {
    if (i % 64 == 0) context.check();
    basis_.solve_row(i, work_);
    dual_weights_[basis_.variable(i)] =
        std::inner_product(work_.begin(), work_.end(), work_.begin(), 0.0);
  }
}

void Simplex::refactor(Context& context) {
  const std::vector<int> before = basis_.variables();
  basis_.factor(before, kSingularPivot, context);
  for (const int j : before) {
    if (!basis_.contains(j)) x_[j] = std::clamp(x_[j], lower_[j], upper_[j]);
  }
  compute_primal();
  compute_dual();
}

void Simplex::compute_pivot_row(int row) {
  basis_.solve_row(row, inverse_row_);
  expand_pivot_row();
}

void Simplex::expand_pivot_row() {
  pivot_row_.assign(columns(), 0.0);
  const double least = kNegligibleInverse * max_abs(inverse_row_);
  for (int i = 0; i < rows(); ++i) {
    if (std::abs(inverse_row_[i]) > least) {
      add_scaled(program_->rows.column(i), inverse_row_[i], pivot_row_.data());
    }
  }
  for (const int j : basis_.variables()) pivot_row_[j] = 0.0;
}

bool Simplex::is_pivot_accurate(int row, int entering) const {
  const double pivot = pivot_column_[row];
  // New factors would be no better, so only the sign must agree.
  const double allowed = basis_.updates() == 0 ? 0.5 : kPivotDisagreement;
  return std::abs(pivot - pivot_row_[entering]) < allowed * std::abs(pivot);
}

/// Changes a nonbasic variable, and with pivot_column_ the basic ones.
void Simplex::move(int entering, double step) {
  primal_fresh_ = false;
  if (step == 0.0) return;
  x_[entering] += step;
  double largest = 1.0;
  for (int i = 0; i < rows(); ++i) {
    x_[basis_.variable(i)] -= step * pivot_column_[i];
    largest = std::max(largest, std::abs(pivot_column_[i]));
  }
  primal_drift_ = std::max(primal_drift_, simplex::kStepRounding * std::abs(step) * largest);
}

/// Adds `step` times inverse_row_ to the duals.
void Simplex::move_dual(int row, double step) {
  dual_fresh_ = false;
  if (step == 0.0) return;
  for (int j = 0; j < columns(); ++j) reduced_[j] -= step * pivot_row_[j];
  reduced_[basis_.variable(row)] -= step;
  dual_drift_ =
      std::max(dual_drift_, simplex::kStepRounding * std::abs(step) * max_abs(inverse_row_));
}

void Simplex::exchange(int row, int entering, double leaving_value) {
  x_[basis_.variable(row)] = leaving_value;
  reduced_[entering] = 0.0;
  basis_.replace(row, entering, pivot_column_);
  primal_fresh_ = dual_fresh_ = false;
}

bool Simplex::is_out_of_iterations(Context& context) {
  context.check();
  return ++iterations_ > iteration_limit_;
}

}  // namespace debiaslp::detail
