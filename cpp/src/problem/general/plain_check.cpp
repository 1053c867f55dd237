#include "problem/general/plain_check.hpp"

#include "solver/simplex/compensated_sum.hpp"
#include "solver/simplex/simplex_settings.hpp"

namespace debiaslp::detail {
namespace {

// A row whose terms are all below this share of a typical row's is zero but for rounding. It is
// measured against the typical row.
constexpr double kZeroRowShare = 1e-12;
// A column's terms count for at least this share of the least cost, which is its floor.
constexpr double kZeroColumnShare = 1e-3;
// And for at least this share of what they are, since twice a double's digits resolve no more.
constexpr double kResolvedDualShare = 1e-15;
// Even a rounded x leaves a gap, of 1e-15 of the dual's terms: this share of the tolerance.
constexpr double kRoundedGapShare = 1e-6;
// A ray's sums are zero below this share of their terms, and prove something above the second.
constexpr double kRayZero = 1e-11;
constexpr double kRayMargin = 1e-13;

/// Ax, and |A| |x|.
struct Activity {
  Activity(const GeneralModel& model, const Vector& x)
      : value(model.constraints, 0.0), terms(value) {
    for (int j = 0; j < length(x); ++j) {
      if (x[j] == 0.0) continue;
      for (const Entry& entry : model.matrix.column(j)) {
        value[entry.index] += entry.value * x[j];
        terms[entry.index] += std::abs(entry.value * x[j]);
      }
    }
  }

  Vector value;
  Vector terms;
};

/// The median terms of the rows in this one's block, in its units.
double typical_terms(const GeneralModel& model, const Activity& activity, int row) {
  Vector sizes;
  for (int i = 0; i < model.constraints; ++i) {
    if (model.row_block(i) != model.row_block(row) || activity.terms[i] == 0.0) continue;
    sizes.push_back(activity.terms[i] * model.scaling.row[i]);
  }
  return median(std::move(sizes), 0.0) / model.scaling.row[row];
}

double row_and_bound_residual(const GeneralModel& model, View<double> b, const Vertex& vertex,
                              const Activity& activity) {
  double worst = 0.0;
  for (int j = 0; j < model.variables(); ++j) {
    const double x = vertex.x[j];
    if (!(std::isfinite(x) && model.lower(j) <= x && x <= model.upper(j))) return kInfinity;
  }
  for (int i = 0; i < model.constraints; ++i) {
    const double excess = activity.value[i] - vertex.b[i];
    // A row with a price must bind.
    const bool binds = i >= model.inequalities() || vertex.dual[i] != 0.0;
    if (!binds && excess <= 0.0) continue;
    const double error =
        std::abs(excess) +
        std::max(std::abs(vertex.b[i] - b[i]) - kConsistent * activity.terms[i], 0.0);
    double terms = activity.terms[i] + std::abs(b[i]);
    if (error > kPlainTolerance.primal * terms) {
      const double typical = typical_terms(model, activity, i);
      if (terms <= kZeroRowShare * typical) terms = typical;
    }
    note_residual(error, terms, worst);
  }
  return worst;
}

}  // namespace

double primal_residual(const GeneralModel& model, View<double> b, const Vertex& vertex) {
  return row_and_bound_residual(model, b, vertex, Activity(model, vertex.x));
}

Residuals check_vertex(const GeneralModel& model, View<double> b, const Vertex& vertex) {
  const Activity activity(model, vertex.x);
  Residuals residuals;
  residuals.primal = row_and_bound_residual(model, b, vertex, activity);
  double gap = 0.0;
  double paid = 0.0;
  for (int j = 0; j < model.variables(); ++j) {
    const View<Entry> column = model.matrix.column(j);
    const double x = vertex.x[j];
    const double cost = model.cost[j];
    const double least = model.bounded.least_cost[j] * model.cost_unit[model.column_block(j)] /
                         model.exact_scaling.column[j];
    double terms = std::abs(cost) + term_size(column, vertex.dual.data());
    double reduced = cost - dot(column, vertex.dual.data());
    const double cap = simplex::kLargestDualTerms * std::max(std::abs(cost), least);
    if (terms > cap && !vertex.has_rounded_costs) {
      reduced = CompensatedSum(cost).subtract(column, vertex.dual.data()).value() -
                dot(column, vertex.dual_error.data());
      terms = std::max(cap, kResolvedDualShare * terms);
    }
    paid += std::abs(cost * x);
    if (reduced > 0.0 ? x == model.lower(j) : x == model.upper(j)) continue;
    note_residual(std::abs(reduced), std::max(terms, kZeroColumnShare * least), residuals.dual);
    gap += reduced * x;
  }
  for (int i = 0; i < model.constraints; ++i) {
    const double dual = vertex.dual[i];
    if (dual == 0.0) continue;
    if (i < model.inequalities() && dual > 0.0) residuals.dual = kInfinity;
    gap += dual * (activity.value[i] - vertex.b[i]);
    const double terms = activity.terms[i] + std::abs(b[i]);
    paid += kRoundedGapShare * std::abs(dual) * terms;
  }
  note_residual(std::abs(gap), paid, residuals.gap);
  return residuals;
}

// Every feasible x has weights·Ax ≥ weights·b.
bool proves_infeasible(const GeneralModel& model, View<double> b, const Vector& weights) {
  double shortfall = 0.0;
  double terms = 0.0;
  const auto add = [&](double term) {
    shortfall += term;
    terms += std::abs(term);
  };
  for (int i = 0; i < model.constraints; ++i) {
    if (i < model.inequalities() && weights[i] > 0.0) return false;
    if (weights[i] != 0.0) add(weights[i] * b[i]);
  }
  for (int j = 0; j < model.variables(); ++j) {
    const double entry = dot(model.matrix.column(j), weights.data());
    if (std::abs(entry) <= kRayZero * term_size(model.matrix.column(j), weights.data())) continue;
    add(-entry * (entry > 0.0 ? model.upper(j) : model.lower(j)));
  }
  return shortfall > kRayMargin * terms;
}

bool proves_unbounded(const GeneralModel& model, View<double> b, const Vector& direction) {
  double slope = 0.0;
  double terms = 0.0;
  for (int j = 0; j < model.variables(); ++j) {
    if (direction[j] == 0.0) continue;
    if (std::isfinite(direction[j] > 0.0 ? model.upper(j) : model.lower(j))) return false;
    slope += model.cost[j] * direction[j];
    terms += std::abs(model.cost[j] * direction[j]);
  }
  const Activity activity(model, direction);
  for (int i = 0; i < model.constraints; ++i) {
    const double change =
        i < model.inequalities() ? activity.value[i] : std::abs(activity.value[i]);
    if (std::isfinite(b[i]) && !(change <= kRayZero * activity.terms[i])) return false;
  }
  return slope < -kRayMargin * terms;
}

}  // namespace debiaslp::detail
