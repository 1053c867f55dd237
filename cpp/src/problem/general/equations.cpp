#include "problem/general/equations.hpp"

#include "problem/general/general_model.hpp"
#include "problem/general/interior.hpp"

namespace debiaslp::detail {

Components independent_blocks(const SparseMatrix& a) {
  DisjointSets sets(a.rows() + a.columns());
  for (int j = 0; j < a.columns(); ++j) {
    for (const Entry& entry : a.column(j)) sets.join(entry.index, a.rows() + j);
  }
  return sets.components();
}

Equations::Equations(const GeneralModel& model, Selection selected, const Scaling* units,
                     Context& context)
    : selection(std::move(selected)), shift(model.constraints, 0.0) {
  add_variables(model, context);
  if (units) {
    scaling = *units;
  } else {
    const bool is_whole = matrix.nonzeros() == model.matrix.nonzeros();
    scaling = is_whole ? model.scaling : geometric_scaling(matrix);
  }
  add_slacks(model.inequalities());
  context.check();
  matrix.scale(scaling.row, scaling.column);
  blocks = independent_blocks(matrix);

  std::vector<Role> roles(matrix.columns(), Role::kNonNegative);
  for (int j = 0; j < model.variables(); ++j) {
    if (selection.is_fixed(j)) roles[j] = Role::kZero;
    if (std::isinf(selection.lower[j]) && std::isinf(selection.upper[j])) roles[j] = Role::kFree;
  }
  reduction = std::make_shared<Reduction>(matrix, std::move(roles), context);
}

void Equations::add_variables(const GeneralModel& model, Context& context) {
  matrix = SparseMatrix(model.constraints);
  SparseVector column;
  for (int j = 0; j < model.variables(); ++j) {
    if (j % 256 == 0) context.check();
    // Measuring from the bound nearer zero loses the fewest digits.
    const bool from_upper = std::abs(selection.upper[j]) < std::abs(selection.lower[j]);
    const double bound = from_upper ? selection.upper[j] : selection.lower[j];
    origin.push_back(std::isfinite(bound) ? bound : 0.0);
    direction.push_back(from_upper ? -1.0 : 1.0);
    cost.push_back(selection.is_fixed(j) ? 0.0 : model.cost[j] * direction[j]);
    column.clear();
    for (const Entry& entry : model.matrix.column(j)) {
      if (!selection.rows[entry.index]) continue;
      shift[entry.index] -= entry.value * origin[j];
      if (!selection.is_fixed(j)) column.push_back({entry.index, entry.value * direction[j]});
    }
    matrix.append_column(column);
  }
}

// Each new entry is 1, before and after scaling.
void Equations::add_slacks(int inequalities) {
  const int variables = matrix.columns();
  std::vector<int> bound_row(variables, -1);
  for (int j = 0; j < variables; ++j) {
    const double width = selection.upper[j] - selection.lower[j];
    if (width == 0.0 || std::isinf(width)) continue;
    bound_row[j] = length(shift);
    shift.push_back(width);
    scaling.row.push_back(1.0 / scaling.column[j]);
  }
  SparseMatrix whole(length(shift));
  SparseVector column;
  for (int j = 0; j < variables; ++j) {
    column.assign(matrix.column(j).begin(), matrix.column(j).end());
    if (bound_row[j] >= 0) column.push_back({bound_row[j], 1.0});
    whole.append_column(column);
  }
  const auto add_slack = [&](int row) {
    whole.append_column(SparseVector{{row, 1.0}});
    scaling.column.push_back(1.0 / scaling.row[row]);
    cost.push_back(0.0);
    return whole.columns() - 1;
  };
  for (int i = 0; i < matrix.rows(); ++i) {
    row_slack.push_back(i < inequalities && selection.rows[i] ? add_slack(i) : -1);
  }
  for (const int row : bound_row) bound_slack.push_back(row >= 0 ? add_slack(row) : -1);
  matrix = std::move(whole);
}

const Vector& Equations::ray(Context& context) const {
  if (const Vector* known = ray_) return *known;
  // Blocks recede independently, so each may have its own unit of cost.
  Vector scaled(cost.size());
  Vector largest(blocks.count, 0.0);
  const int* block = blocks.label.data() + matrix.rows();
  for (int j = 0; j < length(cost); ++j) {
    scaled[j] = cost[j] * scaling.column[j];
    largest[block[j]] = std::max(largest[block[j]], std::abs(scaled[j]));
  }
  for (int j = 0; j < length(cost); ++j) {
    if (scaled[j] != 0.0) scaled[j] /= largest[block[j]];
  }
  scaled = reduction->substituted_cost(scaled);
  Vector reduced;
  for (const int j : reduction->columns()) reduced.push_back(scaled[j]);

  auto found = std::make_unique<const Vector>(reduction->lift(
      widest_free_ray(reduction->matrix().matrix, reduced, context), Vector(matrix.rows(), 0.0)));
  const Vector* known = nullptr;
  return ray_.compare_exchange_strong(known, found.get()) ? *found.release() : *known;
}

}  // namespace debiaslp::detail
