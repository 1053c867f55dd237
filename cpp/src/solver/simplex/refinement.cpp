// Values to all their digits, and for each a tolerance from the terms that it is made of.

#include "solver/simplex/compensated_sum.hpp"
#include "solver/simplex/simplex.hpp"
#include "solver/simplex/simplex_settings.hpp"

namespace debiaslp::detail {
namespace {

constexpr int kMostRefinements = 4;
// After a correction below this share of the solution, the next would be beyond twice its digits.
constexpr double kRefined = 1e-12;
// What compensated sums resolve of the largest dual, with digits to spare for the basis.
constexpr double kCompensatedResolution = 1e-26;

/// How far each unknown of a system moves when its equations change by about `terms`. Two changes
/// with irregular signs stand for all; that both cancel in one unknown is too rare to matter.
template <class Solve>
Vector propagate(const Vector& terms, const Solve& solve) {
  Vector size(terms.size(), 0.0);
  Vector change(terms.size());
  for (std::size_t draw = 0; draw < 2; ++draw) {
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const double number = simplex::irregular(2 * i + draw);
      change[i] = terms[i] * (number < 1.5 ? number - 2.0 : number - 1.0);
    }
    solve(change);
    for (std::size_t i = 0; i < terms.size(); ++i) size[i] = std::max(size[i], std::abs(change[i]));
  }
  return size;
}

/// The values that exceed their tolerance, and zero for the others.
Vector without_noise(const Vector& values, const Vector& tolerance) {
  Vector kept(values.size());
  for (int j = 0; j < length(kept); ++j) {
    kept[j] = std::abs(values[j]) > tolerance[j] ? values[j] : 0.0;
  }
  return kept;
}

/// Lowers the unknowns' tolerances until none can break an equation that allows this error.
void respect(View<Entry> equation, double allowed, Vector& tolerance) {
  if (allowed == 0.0) return;
  for (const Entry& entry : equation) {
    if (tolerance[entry.index] * std::abs(entry.value) > allowed) {
      tolerance[entry.index] = allowed / std::abs(entry.value);
    }
  }
}

}  // namespace

void Simplex::compute_primal() {
  for (const int j : basis_.variables()) x_[j] = 0.0;
  work_ = offsets_;
  for (int j = 0; j < columns(); ++j) {
    if (x_[j] != 0.0) add_scaled(program_->matrix.column(j), -x_[j], work_.data());
  }
  basis_.solve(work_);
  for (int i = 0; i < rows(); ++i) x_[basis_.variable(i)] = work_[i];
  primal_fresh_ = false;
}

void Simplex::compute_dual() {
  dual_.resize(rows());
  for (int i = 0; i < rows(); ++i) dual_[i] = cost_[basis_.variable(i)];
  basis_.solve_transposed(dual_);
  for (int j = 0; j < columns(); ++j) {
    reduced_[j] =
        basis_.contains(j) ? 0.0 : cost_[j] - dot(program_->matrix.column(j), dual_.data());
  }
  dual_fresh_ = false;
}

void Simplex::refresh_primal() {
  if (primal_fresh_) return;
  const SparseMatrix& equations = program_->rows;
  compute_primal();
  for (int round = 0; round < kMostRefinements; ++round) {
    for (int i = 0; i < rows(); ++i) {
      work_[i] = CompensatedSum(offsets_[i]).subtract(equations.column(i), x_.data()).value();
    }
    basis_.solve(work_);
    for (int i = 0; i < rows(); ++i) x_[basis_.variable(i)] += work_[i];
    if (max_abs(work_) <= kRefined * max_abs(x_)) break;
  }

  for (int i = 0; i < rows(); ++i) work_[i] = term_size(equations.column(i), x_.data());
  const Vector noise = propagate(work_, [this](Vector& change) { basis_.solve(change); });
  std::fill(primal_tolerance_.begin(), primal_tolerance_.end(), 0.0);
  for (int i = 0; i < rows(); ++i) {
    primal_tolerance_[basis_.variable(i)] = simplex::kNoiseTolerance * noise[i];
  }
  const Vector significant = without_noise(x_, primal_tolerance_);
  for (int i = 0; i < rows(); ++i) {
    const double terms = term_size(equations.column(i), significant.data());
    respect(equations.column(i), simplex::kOwnTermsTolerance * terms, primal_tolerance_);
  }
  primal_fresh_ = true;
}

void Simplex::refresh_dual() {
  if (dual_fresh_) return;
  const SparseMatrix& equations = program_->matrix;
  const auto exact_reduced_cost = [&](int j) {
    return CompensatedSum(cost_[j]).subtract(equations.column(j), dual_.data()).value();
  };
  dual_.resize(rows());
  dual_error_.resize(rows());
  for (int i = 0; i < rows(); ++i) dual_[i] = cost_[basis_.variable(i)];
  basis_.solve_transposed(dual_);
  for (int round = 1;; ++round) {
    for (int i = 0; i < rows(); ++i) dual_error_[i] = exact_reduced_cost(basis_.variable(i));
    basis_.solve_transposed(dual_error_);
    if (round == kMostRefinements || max_abs(dual_error_) <= kRefined * max_abs(dual_)) break;
    for (int i = 0; i < rows(); ++i) dual_[i] += dual_error_[i];
  }
  for (int i = 0; i < rows(); ++i) {
    const double sum = dual_[i] + dual_error_[i];
    dual_error_[i] -= sum - dual_[i];
    dual_[i] = sum;
  }

  const auto capped = [&](int j, double terms) {
    const double own = std::max(std::abs(cost_[j]), program_->least_cost[j]);
    return caps_dual_terms_ ? std::min(terms, simplex::kLargestDualTerms * own) : terms;
  };
  const auto terms_of = [&](int j, const Vector& dual) {
    return std::abs(cost_[j]) + term_size(equations.column(j), dual.data());
  };
  work_.resize(rows());
  for (int i = 0; i < rows(); ++i) work_[i] = terms_of(basis_.variable(i), dual_);
  Vector tolerance = propagate(work_, [this](Vector& change) { basis_.solve_transposed(change); });
  const int first_logical = columns() - rows();
  for (int i = 0; i < rows(); ++i) {
    tolerance[i] = std::max(simplex::kNoiseTolerance * capped(first_logical + i, tolerance[i]),
                            kCompensatedResolution * tolerance[i]);
  }
  const Vector significant = without_noise(dual_, tolerance);
  for (int j = 0; j < columns(); ++j) {
    const double terms = terms_of(j, significant);
    dual_tolerance_[j] =
        std::max(simplex::kOwnTermsTolerance * capped(j, terms), kCompensatedResolution * terms);
    if (j < first_logical) respect(equations.column(j), dual_tolerance_[j], tolerance);
  }
  for (int j = 0; j < columns(); ++j) {
    if (dual_tolerance_[j] == 0.0 || j >= first_logical) {
      dual_tolerance_[j] = term_size(equations.column(j), tolerance.data());
    }
    reduced_[j] = basis_.contains(j)
                      ? 0.0
                      : exact_reduced_cost(j) - dot(equations.column(j), dual_error_.data());
  }
  dual_fresh_ = true;
}

Vector Simplex::point() const {
  Vector x = x_;
  for (const int j : basis_.variables()) {
    if (std::abs(x[j]) <= primal_tolerance_[j]) x[j] = 0.0;
    if (x[j] <= lower_[j] + primal_tolerance_[j]) {
      x[j] = lower_[j];
    } else if (x[j] >= upper_[j] - primal_tolerance_[j]) {
      x[j] = upper_[j];
    }
  }
  return x;
}

void Simplex::dual(Vector& high, Vector& low) const {
  high = dual_;
  low = dual_error_;
  for (int i = 0; i < rows(); ++i) {
    const int logical = columns() - rows() + i;
    if (basis_.contains(logical) || std::abs(high[i]) <= dual_tolerance_[logical]) {
      high[i] = low[i] = 0.0;
    }
  }
}

}  // namespace debiaslp::detail
