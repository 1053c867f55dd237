#include "inference/intervals/possible_values.hpp"

#include "sampling/parts.hpp"

namespace debiaslp::detail {
namespace {

// Shares that sum to 1 within this are meant to sum to 1.
constexpr double kSharesRounding = 1e-12;

/// The rows of a group, added up: Σ usageⱼ xⱼ is at most `total`.
struct ConstantSum {
  double total = 0.0;
  bool is_exact = true;
  /// True while no term can be negative.
  bool bounds_its_terms = true;
  int variables = 0;
};

/// Calls visit(variable, group, usage) for each nonzero sum of a column over a group of rows.
template <class Visit>
void visit_usage(const Model& model, const std::vector<int>& group_of, const Visit& visit) {
  SparseVector column;
  for (int j = 0; j < model.variables(); ++j) {
    if (model.upper(j) == 0.0 && model.lower(j) == 0.0) continue;
    model.column(j, column);
    for (Entry& entry : column) entry.index = group_of[entry.index];
    std::sort(column.begin(), column.end(), [](Entry a, Entry b) { return a.index < b.index; });
    double usage = 0.0;
    for (int k = 0; k < length(column); ++k) {
      usage += column[k].value;
      if (k + 1 < length(column) && column[k + 1].index == column[k].index) continue;
      if (column[k].index >= 0 && usage != 0.0) visit(j, column[k].index, usage);
      usage = 0.0;
    }
  }
}

}  // namespace

PossibleValues::PossibleValues(const Model& model, const Resampler& data) : model_(model) {
  upper_.reserve(model.variables());
  for (int j = 0; j < model.variables(); ++j) {
    upper_.push_back(model.upper(j));
    usable_ += static_cast<int>(upper_[j] != 0.0 || model.lower(j) != 0.0);
  }
  add_constant_sums(constant_totals(data), data.b());
  const Vector unit = projection_metric(data).unit;
  std::vector<std::vector<int>> fixed_rows;
  for (int row = 0; row < length(unit); ++row) {
    if (unit[row] == 0.0) fixed_rows.push_back({row});
  }
  add_constant_sums(fixed_rows, data.b());
}

void PossibleValues::add_constant_sums(const std::vector<std::vector<int>>& groups,
                                       const Vector& b) {
  if (groups.empty()) return;
  std::vector<ConstantSum> sums(groups.size());
  std::vector<int> group_of(b.size(), -1);
  for (int k = 0; k < length(groups); ++k) {
    for (const int row : groups[k]) {
      group_of[row] = k;
      sums[k].total += b[row];
      sums[k].is_exact = sums[k].is_exact && !model_.is_inequality(row);
    }
    if (std::abs(sums[k].total - 1.0) < kSharesRounding) sums[k].total = 1.0;
  }
  visit_usage(model_, group_of, [&](int variable, int group, double usage) {
    ++sums[group].variables;
    if (usage < 0.0 || model_.lower(variable) < 0.0) sums[group].bounds_its_terms = false;
  });
  int chosen = -1;
  for (int k = 0; k < length(sums); ++k) {
    if (!sums[k].bounds_its_terms || sums[k].variables < usable_) continue;
    if (budget_ && (budget_->is_exact || !sums[k].is_exact)) continue;
    budget_ = Budget{Vector(upper_.size(), 0.0), sums[k].total, sums[k].is_exact};
    chosen = k;
  }
  visit_usage(model_, group_of, [&](int variable, int group, double usage) {
    if (!sums[group].bounds_its_terms) return;
    upper_[variable] = std::min(upper_[variable], sums[group].total / usage);
    if (group == chosen) budget_->usage[variable] = usage;
  });
}

/// term(k) is an Entry: a variable and its weight.
template <class Term>
Range PossibleValues::of_terms(int count, const Term& term) const {
  Range box{0.0, 0.0};
  Range corners = Range::nothing();  // of the budget, each spent on one variable
  int spenders = 0;
  for (int k = 0; k < count; ++k) {
    const auto [variable, weight] = term(k);
    if (weight == 0.0) continue;
    const Range own = of_entry(variable).scaled(weight);
    box = {box.low + std::min(own.low, own.high), box.high + std::max(own.low, own.high)};
    if (!budget_ || budget_->usage[variable] == 0.0) continue;
    corners = corners.joined(Range::around(weight * budget_->total / budget_->usage[variable], 0));
    ++spenders;
  }
  if (!budget_) return box;
  if (spenders < std::max(usable_, 1) || !budget_->is_exact) corners = corners.joined({0.0, 0.0});
  return box.clipped_to(corners);
}

Range PossibleValues::of_sum(View<Entry> weights) const {
  return of_terms(length(weights), [weights](int k) { return weights[k]; });
}

Range PossibleValues::of_cost() const {
  return of_terms(model_.variables(), [this](int j) { return Entry{j, model_.cost[j]}; });
}

Range PossibleValues::of_total() const {
  return of_terms(model_.variables(), [](int j) { return Entry{j, 1.0}; });
}

}  // namespace debiaslp::detail
