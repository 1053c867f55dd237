#include "problem/general/standard_program.hpp"

#include "problem/general/interior.hpp"

namespace debiaslp::detail {
namespace {

// Values below this share of the largest are rounding, and say nothing about a typical size.
constexpr double kLeastSizeShare = 1e-14;
// Nor do entries of a direction below this share of the largest say that a variable moves.
constexpr double kLeastMovingShare = 1e-9;

double median_size(View<double> values, double fallback) {
  const double noise = kLeastSizeShare * max_abs(values);
  Vector sizes;
  for (const double value : values) {
    if (std::abs(value) > noise) sizes.push_back(std::abs(value));
  }
  return median(std::move(sizes), fallback);
}

}  // namespace

StandardProgram::StandardProgram(const GeneralModel& model, const Selection& selection,
                                 View<double> b, const Purpose& purpose, Context& context)
    : model_(model),
      equations_(model.equations(selection, context)),
      own_units_(purpose.own_units),
      scaling_(equations_->scaling) {
  choose_units(b, purpose.sigma);
  complete_units();
  scale_costs();
  const Vector scaled = rhs(b, true);
  typical_x_ = median_size({scaled.data(), b.size()}, median_size(scaled, 1.0));
  // Measuring x from distant bounds does not make its errors matter less.
  typical_x_ = std::min(typical_x_, median_size(rhs(b, false), typical_x_));
  typical_x_ = std::max(typical_x_, median_size(rhs(purpose.sigma, false), 0.0));
  if (purpose.penalized) ray_ = equations_->ray(context);
}

StandardProgram::StandardProgram(const StandardProgram& base, const Selection& selection,
                                 Context& context)
    : model_(base.model_),
      equations_(std::make_shared<Equations>(model_, selection, &base.units_, context)),
      own_units_(base.own_units_),
      scaling_(equations_->scaling),
      units_(base.units_),
      typical_x_(base.typical_x_),
      ray_(equations_->ray(context)) {
  scale_costs();
}

/// Scaling A leaves one factor open in each block. It makes the block's mean |b| + σ equal 1 or,
/// where that is 0, its costs like those of the other blocks.
void StandardProgram::choose_units(View<double> b, View<double> sigma) {
  const Equations& equations = *equations_;
  const int rows = equations.matrix.rows();
  const std::vector<int>& block = equations.blocks.label;
  Vector size(equations.blocks.count, 0.0);
  Vector count(size.size(), 0.0);
  Vector price(size.size(), 0.0);
  const Vector scaled = rhs(b, true);
  for (int i = 0; i < rows; ++i) {
    // Bounds are often far from binding, so they count only in a block whose rows say nothing.
    if (i >= length(b) && (size[block[i]] > 0.0 || count[block[i]] == 0.0)) continue;
    if (i < length(b) && !equations.selection.rows[i]) continue;
    const double own = i < length(b) && b[i] != 0.0 ? b[i] * scaling_.row[i] : scaled[i];
    size[block[i]] += std::abs(own) + (i < length(sigma) ? sigma[i] * scaling_.row[i] : 0.0);
    count[block[i]] += 1.0;
  }
  for (int j = 0; j < model_.variables(); ++j) {
    double& largest = price[block[rows + j]];
    largest = std::max(largest, std::abs(equations.cost[j]) * scaling_.column[j]);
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
  for (int j = 0; j < length(scaling_.column); ++j) scaling_.column[j] *= size[block[rows + j]];
}

/// A fixed variable, and then a row that is left out, gets entries of geometric mean 1.
void StandardProgram::complete_units() {
  const Selection& selection = equations_->selection;
  units_ = scaling_;
  units_.row.resize(model_.constraints);
  units_.column.resize(model_.variables());
  Vector row_sum(model_.constraints, 0.0);
  Vector row_count(model_.constraints, 0.0);
  for (int j = 0; j < model_.variables(); ++j) {
    double sum = 0.0;
    int count = 0;
    for (const Entry& entry : model_.matrix.column(j)) {
      if (!selection.is_fixed(j) || !selection.rows[entry.index]) continue;
      sum += std::log(std::abs(entry.value) * units_.row[entry.index]);
      ++count;
    }
    if (count > 0) units_.column[j] = std::exp(-sum / count);
    for (const Entry& entry : model_.matrix.column(j)) {
      if (selection.rows[entry.index]) continue;
      row_sum[entry.index] += std::log(std::abs(entry.value) * units_.column[j]);
      row_count[entry.index] += 1.0;
    }
  }
  for (int i = 0; i < model_.constraints; ++i) {
    if (row_count[i] > 0.0) units_.row[i] = std::exp(-row_sum[i] / row_count[i]);
  }
}

void StandardProgram::scale_costs() {
  cost_ = equations_->cost;
  for (int j = 0; j < length(cost_); ++j) cost_[j] *= scaling_.column[j];
}

Vector StandardProgram::rhs(View<double> b, bool absolute) const {
  Vector result = absolute ? equations_->shift : Vector(equations_->shift.size(), 0.0);
  for (int i = 0; i < length(b); ++i) {
    if (equations_->selection.rows[i]) result[i] += b[i];
  }
  for (int i = 0; i < length(result); ++i) result[i] *= scaling_.row[i];
  return result;
}

Face StandardProgram::make_face(std::shared_ptr<const Reduction> reduction) const {
  Face face{std::move(reduction), {}, {}, 1.0};
  const Vector substituted = face.reduction->substituted_cost(cost_);
  for (const int j : face.reduction->columns()) {
    face.cost.push_back(substituted[j]);
    if (!own_units_) face.unit.push_back(1.0 / scaling_.column[j]);
  }
  face.typical_cost = median_size(face.cost, median_size(cost_, 1.0));
  return face;
}

Face StandardProgram::face_for(const Vector& rhs, const Vector& feasible, Context& context) const {
  const Reduction& base = *equations_->reduction;
  const Mask forced =
      forced_to_zero(base.matrix().matrix, base.reduce_rhs(rhs), typical_x_, context);
  std::vector<Role> roles = base.roles();
  for (int j = 0; j < length(forced); ++j) {
    const int column = base.columns()[j];
    if (ray_[column] > 0.0) {
      roles[column] = Role::kFree;
    } else if (forced[j] && feasible[column] <= 0.0) {
      roles[column] = Role::kZero;
    }
  }
  if (roles == base.roles()) return whole_face();
  return make_face(std::make_shared<Reduction>(equations_->matrix, std::move(roles), context));
}

StandardForm StandardProgram::form(const Face& face, Constraints& constraints,
                                   const Vector& reduced_rhs) const {
  StandardForm form;
  form.a = &constraints;
  form.cost = face.cost;
  form.b = reduced_rhs;
  form.typical_cost = form.fine_cost = face.typical_cost;
  form.typical_x = typical_x_;
  form.unit = face.unit;
  return form;
}

std::vector<int> StandardProgram::unbounded_variables() const {
  Mask moves(model_.variables(), 0);
  const auto mark = [&moves](const Vector& columns) {
    const double noise = kLeastMovingShare * max_abs(columns);
    for (int j = 0; j < std::min(length(moves), length(columns)); ++j) {
      if (std::abs(columns[j]) > noise) moves[j] = 1;
    }
  };
  mark(ray_);
  const Reduction& reduction = *equations_->reduction;
  for (const int column : reduction.undetermined()) mark(reduction.undetermined_direction(column));
  return indices_of(moves);
}

Vector StandardProgram::to_columns(const Vector& x, const Vector& slack) const {
  const Equations& equations = *equations_;
  Vector columns(equations.matrix.columns());
  for (int j = 0; j < length(x); ++j) {
    columns[j] = equations.direction[j] * (x[j] - equations.origin[j]);
    if (equations.bound_slack[j] < 0) continue;
    columns[equations.bound_slack[j]] =
        equations.direction[j] > 0.0 ? model_.upper(j) - x[j] : x[j] - model_.lower(j);
  }
  for (int i = 0; i < length(slack); ++i) {
    if (equations.row_slack[i] >= 0) columns[equations.row_slack[i]] = slack[i];
  }
  for (int j = 0; j < length(columns); ++j) columns[j] /= scaling_.column[j];
  return columns;
}

void StandardProgram::follow_ray(Vector& columns) const {
  if (ray_.empty()) return;
  double step = 0.0;
  for (const int j : equations_->reduction->columns()) {
    if (ray_[j] > 0.0) step = std::max(step, -columns[j] / ray_[j]);
  }
  for (int j = 0; j < length(ray_); ++j) columns[j] += step * ray_[j];
}

void StandardProgram::to_user(const Vector& columns, bool absolute, Vector& x) const {
  x.resize(model_.variables());
  for (int j = 0; j < length(x); ++j) {
    x[j] = (absolute ? equations_->origin[j] : 0.0) +
           equations_->direction[j] * scaling_.column[j] * columns[j];
  }
}

void StandardProgram::restore_unpenalized(Vector& x) const {
  if (ray_.empty()) return;
  const auto unit = [this](int j) { return equations_->direction[j] * scaling_.column[j]; };
  double step = 0.0;
  for (const int j : equations_->reduction->columns()) {
    if (j >= length(x) || ray_[j] <= 0.0) continue;
    step = std::max(step, (equations_->origin[j] - x[j]) / (unit(j) * ray_[j]));
  }
  for (int j = 0; j < length(x); ++j) x[j] += step * unit(j) * ray_[j];
}

void StandardProgram::dual_to_user(const Face& face, View<double> standard_dual,
                                   Vector& dual) const {
  dual = face.reduction->lift_dual(standard_dual, cost_);
  dual.resize(model_.constraints);
  for (int i = 0; i < length(dual); ++i) dual[i] *= scaling_.row[i];
}

}  // namespace debiaslp::detail
