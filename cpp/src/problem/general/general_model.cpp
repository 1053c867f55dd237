#include "problem/general/general_model.hpp"

#include "problem/general/general_presolve.hpp"
#include "problem/workspace.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// As in other solvers and in MPS files.
constexpr double kInfiniteBound = 1e20;
// As multiples of b: a bound that x is measured from, and any other.
constexpr double kDistantOrigin = 1e3;
constexpr double kDistantBound = 1e6;

Components independent_blocks(const SparseMatrix& a) {
  DisjointSets sets(a.rows() + a.columns());
  for (int j = 0; j < a.columns(); ++j) {
    for (const Entry& entry : a.column(j)) sets.join(entry.index, a.rows() + j);
  }
  return sets.components();
}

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
    lower_.push_back(lower[j] <= -kInfiniteBound ? -kInfinity : lower[j]);
    upper_.push_back(upper[j] >= kInfiniteBound ? kInfinity : upper[j]);
    // Measuring from the bound nearer zero loses the fewest digits.
    const bool from_upper = std::abs(upper_[j]) < std::abs(lower_[j]);
    const double bound = from_upper ? upper_[j] : lower_[j];
    origin.push_back(std::isfinite(bound) ? bound : 0.0);
    direction.push_back(from_upper ? -1.0 : 1.0);
  }
}

GeneralModel::GeneralModel(View<double> c, const Triplets& a, int inequalities, View<double> lower,
                           View<double> upper)
    : given_(a), inequalities_(inequalities) {
  if (c.empty()) throw InputError("c is empty. Pass at least one variable.");
  require_finite(c, "c");
  require_valid(a, "A");
  require_length(c.size(), a.columns, "c", "one cost for each column of A");
  if (inequalities < 0 || inequalities > a.rows) {
    throw InputError(
        text("inequalities is ", inequalities, ". Pass at most the ", a.rows, " rows of A."));
  }
  cost.assign(c.begin(), c.end());
  constraints = a.rows;
  columns_ = SparseMatrix(a);
  read_bounds(lower, upper);

  Triplets equations = a;
  shift.assign(a.rows, 0.0);
  for (std::size_t e = 0; e < a.value.size(); ++e) {
    shift[a.row[e]] -= a.value[e] * origin[a.column[e]];
    equations.value[e] *= direction[a.column[e]];
  }
  const auto add_one = [&equations](int row, int column) {
    equations.row.push_back(row);
    equations.column.push_back(column);
    equations.value.push_back(1.0);
  };
  for (int i = 0; i < inequalities; ++i) add_one(i, equations.columns++);
  std::vector<Role> roles(variables(), Role::kNonNegative);
  for (int j = 0; j < variables(); ++j) {
    const double width = upper_[j] - lower_[j];
    if (width == 0.0) {
      roles[j] = Role::kZero;
    } else if (std::isfinite(width)) {
      add_one(equations.rows, j);
      add_one(equations.rows++, equations.columns++);
      shift.push_back(width);
    } else if (std::isinf(lower_[j]) && std::isinf(upper_[j])) {
      roles[j] = Role::kFree;
    }
  }
  roles.resize(equations.columns, Role::kNonNegative);

  matrix = SparseMatrix(equations);
  scaling = geometric_scaling(matrix);
  matrix.scale(scaling.row, scaling.column);
  blocks = independent_blocks(matrix);
  const Control control;
  Context context(control);
  reduction = std::make_shared<Reduction>(matrix, std::move(roles), context);
}

/// Removes the bounds that are far larger than their block's b. False if there is none.
bool GeneralModel::open_distant_bounds(View<double> b, View<double> sigma, Vector& lower,
                                       Vector& upper) const {
  Vector size(blocks.count, 0.0);
  for (int i = 0; i < constraints; ++i) {
    double& own = size[blocks.label[i]];
    own = std::max(own, (std::abs(b[i]) + (sigma.empty() ? 0.0 : sigma[i])) * scaling.row[i]);
  }
  const int* block = blocks.label.data() + matrix.rows();
  Vector least_bound(blocks.count, kInfinity);
  for (int j = 0; j < variables(); ++j) {
    for (const double bound : {lower[j], upper[j]}) {
      if (bound == 0.0) continue;
      least_bound[block[j]] = std::min(least_bound[block[j]], std::abs(bound) / scaling.column[j]);
    }
  }
  bool opened = false;
  for (int j = 0; j < variables(); ++j) {
    const double unit =
        scaling.column[j] * (size[block[j]] > 0.0 ? size[block[j]] : least_bound[block[j]]);
    const double distant =
        (origin[j] != 0.0 && std::abs(origin[j]) > kDistantOrigin * unit ? kDistantOrigin
                                                                         : kDistantBound) *
        unit;
    if (std::isfinite(lower[j]) && lower[j] < -distant) lower[j] = -kInfinity;
    if (std::isfinite(upper[j]) && upper[j] > distant) upper[j] = kInfinity;
    opened = opened || lower[j] != lower_[j] || upper[j] != upper_[j];
  }
  return opened;
}

bool GeneralModel::has_optimum_within_bounds(const GeneralModel& relaxed, View<double> b,
                                             Context& context) const {
  Vector x;
  try {
    const GeneralPresolve presolve(relaxed, b, {}, context);
    Workspace work(presolve);
    work.load(b, context);
    x = work.plain(context).x;
  } catch (const UnboundedError&) {
    return false;
  }
  for (int j = 0; j < variables(); ++j) {
    // With room to spare, so that no replicate reaches a bound that was removed.
    if (relaxed.lower_[j] != lower_[j] && x[j] < 0.1 * lower_[j]) return false;
    if (relaxed.upper_[j] != upper_[j] && x[j] > 0.1 * upper_[j]) return false;
  }
  return true;
}

// Bounds such as ±1e9 that stand for "none" would drown x in rounding.
std::shared_ptr<const Presolve> GeneralModel::presolve(View<double> b, const Purpose& purpose,
                                                       Context& context) const {
  Vector lower = lower_;
  Vector upper = upper_;
  if (open_distant_bounds(b, purpose.sigma, lower, upper)) {
    auto relaxed = std::make_shared<GeneralModel>(cost, given_, inequalities_, lower, upper);
    relaxed->sense = sense;
    if (has_optimum_within_bounds(*relaxed, b, context)) {
      Purpose own = purpose;
      own.penalized = true;  // Ends at the start of any ray, as the solve above did.
      auto presolve = std::make_shared<GeneralPresolve>(*relaxed, b, own, context);
      presolve->keep_alive(std::move(relaxed));
      return presolve;
    }
  }
  return std::make_shared<GeneralPresolve>(*this, b, purpose, context);
}

std::vector<SparseVector> GeneralModel::balances(Context& context) const {
  std::vector<SparseVector> result;
  for (const int row : reduction->dependent_rows()) {
    context.check();
    const Vector weights = reduction->dependence(row);
    const double noise = 1e-11 * max_abs(weights);
    SparseVector& balance = result.emplace_back();
    for (int i = 0; i < constraints; ++i) {
      if (std::abs(weights[i]) > noise) balance.push_back({i, weights[i] * scaling.row[i]});
    }
  }
  return result;
}

Vector GeneralModel::balanced_rhs() const {
  return negative({shift.data(), static_cast<std::size_t>(constraints)});
}

std::shared_ptr<Model> GeneralModel::negated() const {
  return std::make_shared<GeneralModel>(negative(cost), given_, inequalities_, lower_, upper_);
}

const Recession& GeneralModel::recession(Context& context) const {
  if (const Recession* known = recession_) return *known;
  // Blocks recede independently, so each may have its own unit of cost.
  Vector scaled(matrix.columns(), 0.0);
  Vector largest(blocks.count, 0.0);
  const int* block = blocks.label.data() + matrix.rows();
  for (int j = 0; j < variables(); ++j) {
    scaled[j] = cost[j] * direction[j] * scaling.column[j];
    largest[block[j]] = std::max(largest[block[j]], std::abs(scaled[j]));
  }
  for (int j = 0; j < variables(); ++j) {
    if (scaled[j] != 0.0) scaled[j] /= largest[block[j]];
  }
  scaled = reduction->substituted_cost(scaled);
  Vector reduced;
  for (const int j : reduction->columns()) reduced.push_back(scaled[j]);

  auto found =
      std::make_unique<Recession>(analyse_recession(reduction->matrix().matrix, reduced, context));
  found->ray = reduction->lift(found->ray, Vector(matrix.rows(), 0.0));
  for (const int j : reduction->undetermined()) {
    if (std::abs(scaled[j]) > 1e-10) *found = {true, reduction->undetermined_direction(j)};
  }
  const Recession* known = nullptr;
  return recession_.compare_exchange_strong(known, found.get()) ? *found.release() : *known;
}

}  // namespace debiaslp::detail
