#include "problem/general/reduction.hpp"

namespace debiaslp::detail {
namespace {

void apply(const std::vector<RowOperation>& operations, Vector& b) {
  for (const RowOperation& step : operations) b[step.target] -= step.factor * b[step.source];
}

void apply_transposed(const std::vector<RowOperation>& operations, Vector& dual) {
  for (auto step = operations.rbegin(); step != operations.rend(); ++step) {
    dual[step->source] -= step->factor * dual[step->target];
  }
}

std::vector<SparseVector> rows_without_zeros(const SparseMatrix& a,
                                             const std::vector<Role>& roles) {
  std::vector<SparseVector> rows(a.rows());
  for (int j = 0; j < a.columns(); ++j) {
    if (roles[j] == Role::kZero) continue;
    for (const Entry& entry : a.column(j)) rows[entry.index].push_back({j, entry.value});
  }
  return rows;
}

}  // namespace

Reduction::Reduction(const SparseMatrix& a, std::vector<Role> roles, Context& context)
    : original_rows_(a.rows()), roles_(std::move(roles)) {
  std::vector<int> free;
  std::vector<int> index(a.columns(), -1);
  for (int j = 0; j < a.columns(); ++j) {
    if (roles_[j] == Role::kFree) free.push_back(j);
    if (roles_[j] != Role::kNonNegative) continue;
    index[j] = length(columns_);
    columns_.push_back(j);
  }
  std::stable_sort(free.begin(), free.end(),
                   [&a](int i, int j) { return a.column(i).size() < a.column(j).size(); });

  RowElimination elimination(rows_without_zeros(a, roles_), a.columns());
  for (const int column : free) {
    context.check();
    if (const int row = elimination.eliminate_column(column); row >= 0) {
      pivots_.push_back({row, column, elimination.row(row)});
    } else {
      undetermined_.push_back(column);
    }
  }
  substitutions_ = elimination.take_operations();

  RowElimination rank = elimination;
  dependent_ = rank.find_dependent_rows(context);
  if (!dependent_.empty()) rank_test_ = rank.take_operations();
  std::sort(dependent_.begin(), dependent_.end());

  SparseMatrix transposed(length(columns_));
  SparseVector entries;
  for (int i = 0; i < a.rows(); ++i) {
    if (!elimination.is_active(i) || std::binary_search(dependent_.begin(), dependent_.end(), i)) {
      continue;
    }
    entries.clear();
    for (const Entry& entry : elimination.row(i)) {
      if (index[entry.index] >= 0) entries.push_back({index[entry.index], entry.value});
    }
    transposed.append_column(entries);
    rows_.push_back(i);
  }
  matrix_ = std::make_unique<AnalysedMatrix>(transposed.transposed(), context);
}

Vector Reduction::substituted_cost(Vector cost, Vector* pivot_duals) const {
  for (const Pivot& pivot : pivots_) {
    const double dual = cost[pivot.column] / entry_at(pivot.entries, pivot.column);
    if (pivot_duals) (*pivot_duals)[pivot.row] = dual;
    for (const Entry& entry : pivot.entries) {
      const double term = dual * entry.value;
      const double rest = cost[entry.index] - term;
      cost[entry.index] = std::abs(rest) > 1e-10 * std::abs(term) ? rest : 0.0;
    }
  }
  return cost;
}

Vector Reduction::reduce_rhs(Vector b) const {
  apply(substitutions_, b);
  for (int i = 0; i < length(rows_); ++i) b[i] = b[rows_[i]];
  b.resize(rows_.size());
  return b;
}

int Reduction::contradicted_row(Vector b) const {
  if (dependent_.empty()) return -1;
  const double noise = 1e-13 * max_abs(b);
  Vector size(b.size());
  for (int i = 0; i < length(b); ++i) size[i] = std::abs(b[i]);
  for (const auto* operations : {&substitutions_, &rank_test_}) {
    for (const RowOperation& step : *operations) {
      size[step.target] = std::max(size[step.target], std::abs(step.factor) * size[step.source]);
      b[step.target] -= step.factor * b[step.source];
      size[step.target] = std::max(size[step.target], std::abs(b[step.target]));
    }
  }
  for (const int row : dependent_) {
    if (std::abs(b[row]) > kConsistent * size[row] + noise) return row;
  }
  return -1;
}

Vector Reduction::dependence(int row) const {
  Vector weights(original_rows_, 0.0);
  weights[row] = 1.0;
  apply_transposed(rank_test_, weights);
  apply_transposed(substitutions_, weights);
  return weights;
}

void Reduction::substitute_back(const Vector& b, Vector& x) const {
  for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
    x[pivot->column] =
        (b[pivot->row] - dot(pivot->entries, x.data())) / entry_at(pivot->entries, pivot->column);
  }
}

Vector Reduction::undetermined_direction(int column) const {
  Vector x(roles_.size(), 0.0);
  x[column] = 1.0;
  substitute_back(Vector(original_rows_, 0.0), x);
  return x;
}

Vector Reduction::lift(View<double> x, Vector b) const {
  Vector full(roles_.size(), 0.0);
  for (int j = 0; j < length(columns_); ++j) full[columns_[j]] = x[j];
  apply(substitutions_, b);
  substitute_back(b, full);
  return full;
}

Vector Reduction::lift_dual(View<double> dual, const Vector& cost) const {
  Vector full(original_rows_, 0.0);
  if (!cost.empty()) substituted_cost(cost, &full);
  for (int i = 0; i < length(rows_); ++i) full[rows_[i]] = dual[i];
  apply_transposed(substitutions_, full);
  return full;
}

}  // namespace debiaslp::detail
