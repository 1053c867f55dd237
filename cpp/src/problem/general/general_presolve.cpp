#include "problem/general/general_presolve.hpp"

#include "problem/general/general_backend.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

double median_size(View<double> values, double fallback) {
  const double noise = 1e-14 * max_abs(values);
  Vector sizes;
  for (const double value : values) {
    if (std::abs(value) > noise) sizes.push_back(std::abs(value));
  }
  return median(std::move(sizes), fallback);
}

}  // namespace

GeneralPresolve::GeneralPresolve(const GeneralModel& model, View<double> b, const Purpose& purpose,
                                 Context& context)
    : model_(model), own_units_(purpose.own_units), scaling_(model.scaling) {
  choose_units(b, purpose.sigma);
  const Vector scaled = rhs(b, true);
  typical_x_ = median_size({scaled.data(), b.size()}, median_size(scaled, 1.0));
  // Measuring x from distant bounds does not make its errors matter less.
  typical_x_ = std::min(typical_x_, median_size(rhs(b, false), typical_x_));
  typical_x_ = std::max(typical_x_, median_size(rhs(purpose.sigma, false), 0.0));
  require_consistent(scaled);
  if (!model.reduction->undetermined().empty() && model.recession(context).descends) {
    explain_failure(scaled, context);
  }
  if (!purpose.penalized) {
    base_face_ = make_face(model.reduction);
    return;
  }
  if (model.recession(context).descends) explain_failure(scaled, context);
  ray_ = model.recession(context).ray;
  base_face_ = face_for(scaled, context);
}

/// Scaling A leaves one factor open in each block. It makes the block's mean |b| + σ equal 1 or,
/// where that is 0, its costs like those of the other blocks.
void GeneralPresolve::choose_units(View<double> b, View<double> sigma) {
  const int rows = model_.matrix.rows();
  const std::vector<int>& block = model_.blocks.label;
  Vector size(model_.blocks.count, 0.0);
  Vector count(size.size(), 0.0);
  Vector price(size.size(), 0.0);
  const Vector scaled = rhs(b, true);
  for (int i = 0; i < rows; ++i) {
    // Bounds are often far from binding, so they count only in a block whose rows say nothing.
    if (i >= length(b) && (size[block[i]] > 0.0 || count[block[i]] == 0.0)) continue;
    const double own = i < length(b) && b[i] != 0.0 ? b[i] * scaling_.row[i] : scaled[i];
    size[block[i]] += std::abs(own) + (i < length(sigma) ? sigma[i] * scaling_.row[i] : 0.0);
    count[block[i]] += 1.0;
  }
  for (int j = 0; j < model_.variables(); ++j) {
    double& largest = price[block[rows + j]];
    largest = std::max(largest, std::abs(model_.cost[j]) * scaling_.column[j]);
  }
  Vector prices;
  for (int k = 0; k < length(size); ++k) {
    if (size[k] > 0.0) size[k] /= count[k];
    if (size[k] * price[k] > 0.0) prices.push_back(size[k] * price[k]);
  }
  const double common_price = median(prices, 1.0);
  for (int k = 0; k < length(size); ++k) {
    if (size[k] == 0.0) size[k] = price[k] > 0.0 ? common_price / price[k] : 1.0;
  }
  for (int i = 0; i < rows; ++i) scaling_.row[i] /= size[block[i]];
  cost_.assign(model_.matrix.columns(), 0.0);
  for (int j = 0; j < length(cost_); ++j) {
    scaling_.column[j] *= size[block[rows + j]];
    if (j < model_.variables())
      cost_[j] = model_.cost[j] * model_.direction[j] * scaling_.column[j];
  }
}

Vector GeneralPresolve::rhs(View<double> b, bool absolute) const {
  Vector result = absolute ? model_.shift : Vector(model_.shift.size(), 0.0);
  for (int i = 0; i < length(b); ++i) result[i] += b[i];
  for (int i = 0; i < length(result); ++i) result[i] *= scaling_.row[i];
  return result;
}

Face GeneralPresolve::make_face(std::shared_ptr<const Reduction> reduction) const {
  Face face{std::move(reduction), {}, {}, 1.0};
  const Vector substituted = face.reduction->substituted_cost(cost_);
  for (const int j : face.reduction->columns()) {
    face.cost.push_back(substituted[j]);
    if (!own_units_) face.unit.push_back(1.0 / scaling_.column[j]);
  }
  face.typical_cost = median_size(face.cost, median_size(cost_, 1.0));
  return face;
}

void GeneralPresolve::fail(const Vector& row_weights, const char* cause) const {
  const double noise = 1e-6 * max_abs(row_weights);
  std::vector<int> rows;
  for (int i = 0; i < model_.constraints; ++i) {
    if (std::abs(row_weights[i]) > noise) rows.push_back(i);
  }
  throw InfeasibleError(text("No x is feasible: the rows ", listing(rows), " of b ", cause,
                             ". Correct or relax one of them."),
                        rows);
}

void GeneralPresolve::require_consistent(const Vector& rhs) const {
  const int row = model_.reduction->contradicted_row(rhs);
  if (row >= 0) fail(model_.reduction->dependence(row), "contradict a dependence in A");
}

Mask GeneralPresolve::forced_columns(const Vector& rhs, Context& context) const {
  const Reduction& base = *model_.reduction;
  Feasibility found =
      analyse_feasibility(base.matrix().matrix, base.reduce_rhs(rhs), typical_x_, context);
  if (!found.feasible) {
    fail(base.lift_dual(found.conflict, {}), "cannot all hold within the variables' bounds");
  }
  return std::move(found.forced);
}

void GeneralPresolve::explain_failure(const Vector& rhs, Context& context) const {
  forced_columns(rhs, context);
  const Recession& recession = model_.recession(context);
  if (!recession.descends) return;
  const std::vector<int> variables = moving_variables(recession.ray);
  throw UnboundedError(text(model_.sense == Sense::kMaximize ? "c has no maximum: the profit rises"
                                                             : "c has no minimum: the cost falls",
                            " without limit as the variables ", listing(variables),
                            " move. Bound them, or add a constraint."),
                       {}, variables);
}

Face GeneralPresolve::face_for(const Vector& rhs, Context& context) const {
  const Reduction& base = *model_.reduction;
  const Mask forced = forced_columns(rhs, context);
  std::vector<Role> roles = base.roles();
  for (int j = 0; j < length(forced); ++j) {
    const int column = base.columns()[j];
    if (ray_[column] > 0.0) {
      roles[column] = Role::kFree;
    } else if (forced[j]) {
      roles[column] = Role::kZero;
    }
  }
  if (roles == base.roles()) return make_face(model_.reduction);
  return make_face(std::make_shared<Reduction>(model_.matrix, std::move(roles), context));
}

std::vector<int> GeneralPresolve::moving_variables(const Vector& columns) const {
  const double noise = 1e-9 * max_abs(columns);
  std::vector<int> variables;
  for (int j = 0; j < std::min(model_.variables(), length(columns)); ++j) {
    if (std::abs(columns[j]) > noise) variables.push_back(j);
  }
  return variables;
}

std::vector<int> GeneralPresolve::unbounded_variables() const {
  Mask moves(model_.variables(), 0);
  for (const int j : moving_variables(ray_)) moves[j] = 1;
  for (const int column : model_.reduction->undetermined()) {
    for (const int j : moving_variables(model_.reduction->undetermined_direction(column)))
      moves[j] = 1;
  }
  return indices_of(moves);
}

void GeneralPresolve::to_user(Vector columns, bool absolute, Vector& x) const {
  if (absolute && !ray_.empty()) {
    double step = 0.0;
    for (const int j : model_.reduction->columns()) {
      if (ray_[j] > 0.0) step = std::max(step, -columns[j] / ray_[j]);
    }
    for (int j = 0; j < length(ray_); ++j) columns[j] += step * ray_[j];
  }
  x.resize(model_.variables());
  for (int j = 0; j < length(x); ++j) {
    x[j] =
        (absolute ? model_.origin[j] : 0.0) + model_.direction[j] * scaling_.column[j] * columns[j];
  }
}

void GeneralPresolve::restore_unpenalized(Vector& x) const {
  if (ray_.empty()) return;
  const auto unit = [this](int j) { return model_.direction[j] * scaling_.column[j]; };
  double step = 0.0;
  for (const int j : model_.reduction->columns()) {
    if (j >= length(x) || ray_[j] <= 0.0) continue;
    step = std::max(step, (model_.origin[j] - x[j]) / (unit(j) * ray_[j]));
  }
  for (int j = 0; j < length(x); ++j) x[j] += step * unit(j) * ray_[j];
}

void GeneralPresolve::dual_to_user(const Face& face, View<double> standard_dual,
                                   Vector& dual) const {
  dual = face.reduction->lift_dual(standard_dual, cost_);
  dual.resize(model_.constraints);
  for (int i = 0; i < length(dual); ++i) dual[i] *= scaling_.row[i];
}

std::unique_ptr<Backend> GeneralPresolve::backend() const {
  return std::make_unique<GeneralBackend>(*this);
}

Vector GeneralPresolve::row_scale() const {
  Vector scale(own_units_ ? model_.constraints : 0);
  for (int i = 0; i < length(scale); ++i) scale[i] = 1.0 / scaling_.row[i];
  return scale;
}

Vector GeneralPresolve::column_scale() const {
  return {scaling_.column.begin(), scaling_.column.begin() + (own_units_ ? model_.variables() : 0)};
}

}  // namespace debiaslp::detail
