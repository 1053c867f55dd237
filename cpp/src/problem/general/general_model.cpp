#include "problem/general/general_model.hpp"

#include "problem/general/general_presolve.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// As in other solvers and in MPS files.
constexpr double kInfiniteBound = 1e20;
// Weights of a dependence below this share of the largest are rounding.
constexpr double kLeastBalanceWeight = 1e-11;

}  // namespace

void GeneralModel::read_bounds(View<double> lower, View<double> upper) {
  require_length(lower.size(), cost.size(), "bounds", "one lower bound for each entry of c");
  require_length(upper.size(), cost.size(), "bounds", "one upper bound for each entry of c");
  for (int j = 0; j < variables(); ++j) {
    if (!(lower[j] <= upper[j]) || lower[j] >= kInfiniteBound || upper[j] <= -kInfiniteBound) {
      throw InputError(text("bounds of variable ", j, " are (", lower[j], ", ", upper[j],
                            "), which no number meets. Pass lower <= upper, without NaN."),
                       {}, {j});
    }
    all.lower.push_back(lower[j] <= -kInfiniteBound ? -kInfinity : lower[j]);
    all.upper.push_back(upper[j] >= kInfiniteBound ? kInfinity : upper[j]);
  }
}

GeneralModel::GeneralModel(View<double> c, const Triplets& a, int inequality_rows,
                           View<double> lower, View<double> upper)
    : inequalities_(inequality_rows) {
  if (c.empty()) throw InputError("c is empty. Pass at least one variable.");
  require_finite(c, "c");
  require_valid(a, "A");
  require_length(c.size(), a.columns, "c", "one cost for each column of A");
  if (inequalities_ < 0 || inequalities_ > a.rows) {
    throw InputError(
        text("inequalities is ", inequalities_, ". Pass at most the ", a.rows, " rows of A."));
  }
  cost.assign(c.begin(), c.end());
  constraints = a.rows;
  read_bounds(lower, upper);
  all.rows.assign(a.rows, 1);
  matrix = SparseMatrix(a);
  scaling = geometric_scaling(matrix);
  blocks = independent_blocks(matrix);
  build_bounded_program();
}

GeneralModel::~GeneralModel() {
  for (const auto& kept : kept_) delete kept.load();
}

void GeneralModel::build_bounded_program() {
  exact_scaling = scaling;
  for (Vector* factors : {&exact_scaling.row, &exact_scaling.column}) {
    for (double& factor : *factors) factor = nearest_power_of_two(factor);
  }
  bounded.matrix = matrix;
  bounded.matrix.scale(exact_scaling.row, exact_scaling.column);
  for (int i = 0; i < constraints; ++i) bounded.matrix.append_column(SparseVector{{i, -1.0}});
  bounded.rows = bounded.matrix.transposed();

  std::vector<Vector> sizes(blocks.count);
  for (int j = 0; j < variables(); ++j) {
    if (cost[j] == 0.0) continue;
    sizes[column_block(j)].push_back(std::abs(cost[j]) * exact_scaling.column[j]);
  }
  Vector least;
  for (Vector& own : sizes) {
    if (own.empty()) own.push_back(1.0);
    std::sort(own.begin(), own.end());
    // The lower quartile, because most costs may be prohibitive.
    cost_unit.push_back(nearest_power_of_two(own[own.size() / 4]));
    least.push_back(own.front() / cost_unit.back());
  }
  for (int j = 0; j < variables(); ++j) {
    bounded.cost.push_back(cost[j] * exact_scaling.column[j] / cost_unit[column_block(j)]);
    bounded.least_cost.push_back(least[column_block(j)]);
  }
  bounded.cost.resize(bounded.matrix.columns(), 0.0);
  for (int i = 0; i < constraints; ++i) bounded.least_cost.push_back(least[row_block(i)]);
}

std::shared_ptr<const Equations> GeneralModel::equations(const Selection& selection,
                                                         Context& context) const {
  for (const auto& slot : kept_) {
    const std::shared_ptr<const Equations>* kept = slot;
    if (kept && (*kept)->selection == selection) return *kept;
  }
  std::shared_ptr<const Equations> built =
      std::make_shared<Equations>(*this, selection, nullptr, context);
  auto copy = std::make_unique<const std::shared_ptr<const Equations>>(built);
  for (auto& slot : kept_) {
    const std::shared_ptr<const Equations>* empty = nullptr;
    if (slot.compare_exchange_strong(empty, copy.get())) return *copy.release();
  }
  return built;
}

std::shared_ptr<const Presolve> GeneralModel::presolve(View<double> b, const Purpose& purpose,
                                                       Context& context) const {
  return std::make_shared<GeneralPresolve>(*this, b, purpose, context);
}

std::vector<SparseVector> GeneralModel::balances(Context& context) const {
  std::vector<SparseVector> result;
  if (inequalities_ == constraints) return result;
  const std::shared_ptr<const Equations> whole = equations(all, context);
  for (const int row : whole->reduction->dependent_rows()) {
    context.check();
    const Vector weights = whole->reduction->dependence(row);
    const double noise = kLeastBalanceWeight * max_abs(weights);
    SparseVector& balance = result.emplace_back();
    for (int i = inequalities_; i < constraints; ++i) {
      if (std::abs(weights[i]) > noise) balance.push_back({i, weights[i] * whole->scaling.row[i]});
    }
  }
  return result;
}

// Only a fixed variable can have a share in a balance.
Vector GeneralModel::balanced_rhs() const {
  Vector b(constraints, 0.0);
  for (int j = 0; j < variables(); ++j) {
    if (all.is_fixed(j)) add_scaled(matrix.column(j), lower(j), b.data());
  }
  return b;
}

std::shared_ptr<Model> GeneralModel::negated() const {
  Triplets a{constraints, variables(), {}, {}, {}};
  for (int j = 0; j < variables(); ++j) {
    for (const Entry& entry : matrix.column(j)) {
      a.row.push_back(entry.index);
      a.column.push_back(j);
      a.value.push_back(entry.value);
    }
  }
  return std::make_shared<GeneralModel>(negative(cost), a, inequalities_, all.lower, all.upper);
}

}  // namespace debiaslp::detail
