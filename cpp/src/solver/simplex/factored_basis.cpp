#include "solver/simplex/factored_basis.hpp"

#include "solver/simplex/compensated_sum.hpp"

namespace debiaslp::detail {
namespace {

// Rounding builds up in the updates, whatever they cost.
constexpr int kMostUpdates = 150;
// The time of a factorization for each number that it writes or touches, over that of the three
// solves of an iteration for each number that they read.
constexpr double kFactorCostPerEntry = 25.0;
constexpr double kFactorCostPerOperation = 2.0;
// Entries of an update below this share of its pivot and of its largest one are rounding.
constexpr double kNegligibleUpdate = 1e-15;

}  // namespace

void FactoredBasis::factor(const std::vector<int>& candidates, double least_pivot,
                           Context& context) {
  lu_ = std::make_shared<SparseLu>(*a_, candidates, least_pivot, context);
  variables_ = lu_->basis;
  is_basic_.assign(a_->columns(), 0);
  for (const int j : variables_) is_basic_[j] = 1;
  updates_.clear();
  update_count_ = 0;
  update_work_ = 0.0;
}

void FactoredBasis::replace(int row, int entering, const Vector& column) {
  const double least = kNegligibleUpdate * std::abs(column[row]);
  entries_.clear();
  for (int i = 0; i < length(column); ++i) {
    if (std::abs(column[i]) > least && i != row) entries_.push_back({i, column[i]});
  }
  updates_.append(row, column[row], entries_);
  entries_.clear();
  ++update_count_;
  update_work_ += updates_.size();
  is_basic_[variables_[row]] = 0;
  is_basic_[entering] = 1;
  variables_[row] = entering;
}

bool FactoredBasis::is_due() const {
  return update_count_ >= kMostUpdates || update_work_ > kFactorCostPerEntry * lu_->inverse.size() +
                                                             kFactorCostPerOperation * lu_->work;
}

void FactoredBasis::solve(Vector& x) const {
  lu_->inverse.apply(x.data());
  updates_.apply(x.data());
}

void FactoredBasis::solve_transposed(Vector& x) const {
  updates_.apply_transposed(x.data());
  lu_->inverse.apply_transposed(x.data());
}

void FactoredBasis::solve_column(int variable, Vector& x) const {
  x.assign(a_->rows(), 0.0);
  add_scaled(a_->column(variable), 1.0, x.data());
  solve(x);
}

void FactoredBasis::solve_row(int row, Vector& x) const {
  x.assign(a_->rows(), 0.0);
  x[row] = 1.0;
  solve_transposed(x);
}

void FactoredBasis::refine_column(int variable, Vector& x) const {
  std::vector<CompensatedSum> sums(x.size());
  for (const Entry& entry : a_->column(variable)) sums[entry.index] = CompensatedSum(entry.value);
  for (int i = 0; i < length(x); ++i) {
    if (x[i] == 0.0) continue;
    for (const Entry& entry : a_->column(variables_[i]))
      sums[entry.index].subtract(entry.value, x[i]);
  }
  Vector residual(x.size());
  for (int i = 0; i < length(x); ++i) residual[i] = sums[i].value();
  solve(residual);
  for (int i = 0; i < length(x); ++i) x[i] += residual[i];
}

void FactoredBasis::refine_row(int row, Vector& x) const {
  Vector residual(x.size());
  for (int i = 0; i < length(x); ++i) {
    CompensatedSum sum(i == row ? 1.0 : 0.0);
    residual[i] = sum.subtract(a_->column(variables_[i]), x.data()).value();
  }
  solve_transposed(residual);
  for (int i = 0; i < length(x); ++i) x[i] += residual[i];
}

}  // namespace debiaslp::detail
