#include "problem/general/plain_solver.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// From this many rows and variables, an interior point and a crossover beat a cold simplex.
constexpr int kInteriorPointSize = 500;
// As they do from this many variables, which every pivot prices, however few the rows.
constexpr int kInteriorPointVariables = 5000;
// A ray is tried without its entries below each of these shares of the largest: first without
// the data's rounding, and then without the solve's alone.
constexpr double kRayNoiseShares[] = {1e-13, 1e-25};

}  // namespace

PlainSolver::PlainSolver(const GeneralModel& model, View<double> b) : model_(&model) {
  choose_units(b);
}

/// The size of each block's x, as far as b and the bounds tell it. What keeps x from zero cannot be
/// idle, so that counts. Where nothing does, the nearest limit is a guess, and may be idle.
void PlainSolver::choose_units(View<double> b) {
  const GeneralModel& model = *model_;
  std::vector<Vector> forcing(model.blocks.count);
  Vector nearest(model.blocks.count, kInfinity);
  const auto note = [&](int block, double lower, double upper) {
    if (lower > 0.0 || upper < 0.0) forcing[block].push_back(std::max(lower, -upper));
    for (const double limit : {-lower, upper}) {
      if (limit > 0.0) nearest[block] = std::min(nearest[block], limit);
    }
  };
  for (int i = 0; i < model.constraints; ++i) {
    const double limit = b[i] * model.exact_scaling.row[i];
    note(model.row_block(i), i < model.inequalities() ? -kInfinity : limit, limit);
  }
  for (int j = 0; j < model.variables(); ++j) {
    const double scale = model.exact_scaling.column[j];
    note(model.column_block(j), model.lower(j) / scale, model.upper(j) / scale);
  }
  for (int k = 0; k < length(nearest); ++k) {
    const double size = median(forcing[k], std::isfinite(nearest[k]) ? nearest[k] : 1.0);
    block_unit_.push_back(
        nearest_power_of_two(std::clamp(size, 1.0 / kLargestInput, kLargestInput)));
  }
  for (int j = 0; j < model.variables(); ++j) {
    has_trusted_unit_.push_back(static_cast<char>(!forcing[model.column_block(j)].empty()));
  }
}

double PlainSolver::unit(int column) const {
  const int row = column - model_->variables();
  return row < 0 ? block_unit_[model_->column_block(column)] * model_->exact_scaling.column[column]
                 : block_unit_[model_->row_block(row)] / model_->exact_scaling.row[row];
}

Simplex PlainSolver::new_simplex(View<double> b) const {
  Vector lower = model_->all.lower;
  Vector upper = model_->all.upper;
  lower.resize(lower.size() + model_->inequalities(), -kInfinity);
  lower.insert(lower.end(), b.begin() + model_->inequalities(), b.end());
  upper.insert(upper.end(), b.begin(), b.end());
  for (int j = 0; j < length(lower); ++j) {
    lower[j] /= unit(j);
    upper[j] /= unit(j);
  }
  return {model_->bounded, std::move(lower), std::move(upper)};
}

void PlainSolver::solve(View<double> b, Certificate& counts, Context& context) {
  std::vector<Start> starts{Start::kLogicals, Start::kInteriorPoint};
  if (std::min(model_->constraints, model_->variables()) >= kInteriorPointSize ||
      model_->variables() >= kInteriorPointVariables) {
    std::swap(starts[0], starts[1]);
  }
  if (simplex_) starts.insert(starts.begin(), Start::kLastBasis);
  iterations_ = 0;
  for (const Start from : starts) {
    if (start(from, b, context)) {
      if (run(b, false, context)) return;
      ++counts.retries;
      simplex_->prepare_retry(context);
      if (run(b, true, context)) return;
    }
    ++counts.fallbacks;
  }
  throw_uncertified();
}

bool PlainSolver::start(Start from, View<double> b, Context& context) {
  if (from == Start::kLastBasis) {
    for (int i = 0; i < model_->constraints; ++i) {
      const int logical = model_->variables() + i;
      const double limit = b[i] / unit(logical);
      simplex_->set_bounds(logical, i < model_->inequalities() ? -kInfinity : limit, limit);
    }
    return true;
  }
  simplex_ = new_simplex(b);
  if (from == Start::kInteriorPoint) return start_from_interior_point(b, context);
  simplex_->start_from_logicals(has_trusted_unit_, context);
  return true;
}

/// False if the answer fails its check.
bool PlainSolver::run(View<double> b, bool is_retry, Context& context) {
  const std::int64_t before = simplex_->iterations();
  const Simplex::Status status = simplex_->solve(context);
  iterations_ += static_cast<int>(simplex_->iterations() - before);
  if (status == Simplex::Status::kOptimal) {
    read_point(b);
    read_dual();
    residuals_ = check_vertex(*model_, b, vertex_);
    if (residuals_.within(kPlainTolerance)) return true;
  } else if (status == Simplex::Status::kUnbounded) {
    read_point(b);
    vertex_.dual.assign(b.size(), 0.0);
    if (primal_residual(*model_, b, vertex_) <= kPlainTolerance.primal) throw_if_unbounded(b);
  }
  // A conflict that was taken for rounding twice, and was more than that, is real.
  if (status == Simplex::Status::kInfeasible || (is_retry && simplex_->has_offsets())) {
    throw_if_infeasible(b);
  }
  return false;
}

void PlainSolver::read_point(View<double> b) {
  const int variables = model_->variables();
  const Vector point = simplex_->point();
  vertex_.x.resize(variables);
  for (int j = 0; j < variables; ++j) vertex_.x[j] = point[j] * unit(j);
  vertex_.b.resize(b.size());
  vertex_.slack.resize(b.size());
  for (int i = 0; i < length(b); ++i) {
    vertex_.b[i] = b[i] + simplex_->reconciliation()[i] * unit(variables + i);
    vertex_.slack[i] = b[i] - point[variables + i] * unit(variables + i);
  }
}

void PlainSolver::read_dual() {
  simplex_->dual(vertex_.dual, vertex_.dual_error);
  for (int i = 0; i < model_->constraints; ++i) {
    const double scale = model_->exact_scaling.row[i] * model_->cost_unit[model_->row_block(i)];
    vertex_.dual[i] *= scale;
    vertex_.dual_error[i] *= scale;
  }
  vertex_.has_rounded_costs = simplex_->ignored_ray();
}

void PlainSolver::throw_if_infeasible(View<double> b) const {
  const Vector& ray = simplex_->farkas_ray();
  for (const double share : kRayNoiseShares) {
    const double noise = share * max_abs(ray);
    Vector weights(b.size(), 0.0);
    std::vector<int> rows;
    for (int i = 0; i < length(ray); ++i) {
      if ((i < model_->inequalities() ? -ray[i] : std::abs(ray[i])) <= noise) continue;
      weights[i] = ray[i] * model_->exact_scaling.row[i];
      rows.push_back(i);
    }
    if (!proves_infeasible(*model_, b, weights)) continue;
    throw InfeasibleError(
        text("No x is feasible: the rows ", listing(rows), " of b ",
             simplex_->conflict_is_dependence() ? "contradict a dependence in A"
                                                : "cannot all hold within the variables' bounds",
             ". Correct or relax one of them."),
        rows);
  }
}

void PlainSolver::throw_if_unbounded(View<double> b) const {
  const Vector& ray = simplex_->descent_ray();
  for (const double share : kRayNoiseShares) {
    const double noise = share * max_abs(ray);
    Vector direction(model_->variables(), 0.0);
    std::vector<int> variables;
    for (int j = 0; j < length(direction); ++j) {
      const double bound = ray[j] > 0.0 ? model_->upper(j) : model_->lower(j);
      if (std::abs(ray[j]) <= noise || std::isfinite(bound)) continue;
      direction[j] = ray[j] * unit(j);
      variables.push_back(j);
    }
    if (!proves_unbounded(*model_, b, direction)) continue;
    throw UnboundedError(
        text(model_->sense == Sense::kMaximize ? "c has no maximum: the profit rises"
                                               : "c has no minimum: the cost falls",
             " without limit as the variables ", listing(variables),
             " move. Bound them, or add a constraint."),
        {}, variables);
  }
}

Mask PlainSolver::movable(Context& context) const {
  Mask found;
  if (!simplex_->find_movable(found, context)) throw_uncertified();
  return found;
}

}  // namespace debiaslp::detail
