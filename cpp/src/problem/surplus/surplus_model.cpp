#include "problem/surplus/surplus_model.hpp"

#include <debiaslp/limits.hpp>

#include "problem/network/network_model.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {

SurplusModel::SurplusModel(std::shared_ptr<const Model> with_dummy, int sources, int targets,
                           Surplus side)
    : balanced(std::move(with_dummy)),
      dummy(side == Surplus::kSource ? sources + targets : sources),
      sources_(sources),
      targets_(targets),
      sources_keep_(side == Surplus::kSource) {
  constraints = sources + targets;
  without_dummy(balanced->cost, cost);
}

std::shared_ptr<Model> SurplusModel::negated() const {
  return std::make_shared<SurplusModel>(balanced->negated(), sources_, targets_,
                                        sources_keep_ ? Surplus::kSource : Surplus::kTarget);
}

void SurplusModel::complete_dual(View<double> b, View<double> scope, Vector& dual) const {
  Vector whole = with_dummy(dual, 0.0);
  balanced->complete_dual(with_dummy(b, 1.0), scope.empty() ? Vector() : with_dummy(scope, 1.0),
                          whole);
  own_dual(whole, dual);
}

void SurplusModel::column(int variable, SparseVector& out) const {
  out = {{variable / targets_, 1.0}, {sources_ + variable % targets_, 1.0}};
}

Polyhedron SurplusModel::feasible_set() const {
  Polyhedron set = balanced->feasible_set();
  SparseMatrix a(set.a.rows() - 1);
  SparseVector own;
  for (int j = 0; j < set.a.columns(); ++j) {
    own.clear();
    for (const Entry& entry : set.a.column(j)) {
      if (entry.index == dummy) continue;
      own.push_back({entry.index < dummy ? entry.index : entry.index - 1, entry.value});
    }
    a.append_column(own);
  }
  set.a = std::move(a);
  return set;
}

std::vector<int> SurplusModel::own_variables(const std::vector<int>& balanced_variables) const {
  const int width = targets_ + (sources_keep_ ? 1 : 0);
  std::vector<int> own;
  for (const int j : balanced_variables) {
    if (j / width < sources_ && j % width < targets_)
      own.push_back(j / width * targets_ + j % width);
  }
  return own;
}

std::vector<int> SurplusModel::own_rows(const std::vector<int>& balanced_rows) const {
  std::vector<int> own;
  for (const int row : balanced_rows) {
    if (row != dummy) own.push_back(row < dummy ? row : row - 1);
  }
  return own;
}

Vector SurplusModel::with_dummy(View<double> rows, double value) const {
  Vector whole(rows.begin(), rows.end());
  whole.insert(whole.begin() + dummy, value);
  return whole;
}

void SurplusModel::without_dummy(const Vector& balanced_x, Vector& x) const {
  x.resize(static_cast<std::size_t>(sources_) * targets_);
  for (int j = 0; j < length(x); j += targets_) {
    std::copy_n(balanced_x.begin() + balanced_variable(j), targets_, x.begin() + j);
  }
}

void SurplusModel::own_dual(const Vector& balanced_dual, Vector& dual) const {
  dual.resize(constraints);
  const double shift = balanced_dual[dummy];
  for (int row = 0; row < constraints; ++row) {
    dual[row] = balanced_dual[balanced_row(row)] + (is_inequality(row) ? shift : -shift);
  }
}

double SurplusModel::excess(View<double> b) const {
  double sum = 0.0;
  for (int row = 0; row < length(b); ++row) sum += is_inequality(row) ? b[row] : -b[row];
  return sum;
}

std::shared_ptr<const Model> surplus_model(View<double> cost, int sources, int targets,
                                           Surplus side) {
  const int rows = sources + (side == Surplus::kTarget ? 1 : 0);
  const int columns = targets + (side == Surplus::kSource ? 1 : 0);
  const auto size = static_cast<std::size_t>(std::max(sources, 0)) * std::max(targets, 0);
  const bool is_valid = size > 0 && size <= limits::kSize && size == cost.size() &&
                        std::all_of(cost.begin(), cost.end(), [](double value) {
                          return value == kInfinity || std::abs(value) <= kLargestInput;
                        });
  // Its errors are then about the user's own matrix.
  if (!is_valid) transport_model(cost, sources, targets);
  Vector padded(static_cast<std::size_t>(rows) * columns, 0.0);
  for (std::size_t i = 0; i < static_cast<std::size_t>(sources); ++i) {
    std::copy_n(cost.begin() + i * targets, targets, padded.data() + i * columns);
  }
  return std::make_shared<SurplusModel>(transport_model(padded, rows, columns), sources, targets,
                                        side);
}

}  // namespace debiaslp::detail
