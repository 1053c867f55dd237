#include <debiaslp/limit_law.hpp>
#include <debiaslp/limits.hpp>
#include <optional>

#include "api/arguments.hpp"
#include "problem/workspace.hpp"
#include "sampling/balancer.hpp"
#include "sampling/sampler.hpp"
#include "support/checks.hpp"

namespace debiaslp {

using namespace detail;

namespace {

// Relative to x: an entry this near a bound is at it, but for rounding.
constexpr double kAtBound = 1e-9;

}  // namespace

struct LimitLaw::State {
  State(Problem given, View<double> b, Context& context)
      : problem(std::move(given)), presolve(model().presolve(b, {}, context)), work(*presolve) {}

  const Model& model() const { return problem.model(); }

  /// Calls visit(M* l) for each column l of a root of `cov`.
  template <class Visit>
  void visit_images(View<double> cov, const LimitLaw& law, const Visit& visit) const {
    const SparseMatrix root = covariance_root(cov, model().constraints);
    for (int j = 0; j < root.columns(); ++j) {
      Vector db(root.rows(), 0.0);
      add_scaled(root.column(j), 1.0, db.data());
      visit(law.apply(db));
    }
  }

  Problem problem;
  std::shared_ptr<const Presolve> presolve;
  Workspace work;
  Vector x_star;
  Vector d_star;
  Mask zero_set;
  std::optional<Balancer> projection;
  std::optional<Derivative> derivative;
  std::mutex applying;
};

LimitLaw::LimitLaw(const Problem& problem, View<double> b, const PenaltyPtr& penalty,
                   const Control& control) {
  const Model& model = problem.model();
  require_valid(penalty, 1.0, 1.0);
  require_valid_rhs(model, b);
  Context context(control);
  state_ = std::make_shared<State>(problem, b, context);
  Workspace& work = state_->work;
  work.load(b, context);
  state_->x_star = work.plain(context).x;
  const OptimalSet optimum = work.optimal_set(*penalty, context);
  if (!optimum.is_unique) {
    throw AssumptionError(
        text("The optimum at b is not unique: the entries ", listing(optimum.unidentified),
             " of x differ between optimal solutions, so there is no limit law. "
             "Break the ties in the cost, or use infer for the cost alone."),
        {}, optimum.unidentified);
  }
  state_->derivative.emplace(work.limit_terms(*penalty, state_->d_star, context));

  const Vector& x = state_->x_star;
  for (int j = 0; j < model.variables(); ++j) {
    const auto is_at = [&](double bound) {
      return std::abs(x[j] - bound) <= kAtBound * std::abs(x[j]);
    };
    state_->zero_set.push_back(static_cast<char>(is_at(model.lower(j)) || is_at(model.upper(j))));
  }
  SparseMatrix identity(model.constraints);
  for (int i = 0; i < model.constraints; ++i) identity.append_column(SparseVector{{i, 1.0}});
  state_->projection.emplace(model.balances(context), std::move(identity), context);
}

const Vector& LimitLaw::x_star() const { return state_->x_star; }

const Mask& LimitLaw::zero_set() const { return state_->zero_set; }

const Vector& LimitLaw::d_star() const { return state_->d_star; }

Vector LimitLaw::apply(View<double> db) const {
  require_length(db.size(), state_->model().constraints, "db", "one value for each constraint");
  require_finite(db, "db");
  Vector in_range(db.begin(), db.end());
  state_->projection->balance(in_range);
  const std::scoped_lock lock(state_->applying);
  return state_->derivative->apply(in_range);
}

Vector LimitLaw::m_star() const {
  const std::size_t rows = x_star().size();
  const std::size_t columns = state_->model().constraints;
  require_within_limit(static_cast<double>(rows * columns), limits::kStoredNumbers, "m_star",
                       "Call apply, which does not form it");
  Vector matrix(rows * columns);
  for (std::size_t i = 0; i < columns; ++i) {
    Vector db(columns, 0.0);
    db[i] = 1.0;
    const Vector column = apply(db);
    for (std::size_t j = 0; j < rows; ++j) matrix[j * columns + i] = column[j];
  }
  return matrix;
}

Vector LimitLaw::covariance(View<double> cov) const {
  const std::size_t size = x_star().size();
  require_within_limit(static_cast<double>(size * size), limits::kStoredNumbers,
                       "The covariance of x", "Call variance for its diagonal");
  Vector matrix(size * size, 0.0);
  state_->visit_images(cov, *this, [&](const Vector& dx) {
    for (std::size_t i = 0; i < size; ++i) {
      if (dx[i] == 0.0) continue;
      for (std::size_t j = 0; j < size; ++j) matrix[i * size + j] += dx[i] * dx[j];
    }
  });
  return matrix;
}

Vector LimitLaw::variance(View<double> cov) const {
  Vector diagonal(x_star().size(), 0.0);
  state_->visit_images(cov, *this, [&](const Vector& dx) {
    for (std::size_t j = 0; j < dx.size(); ++j) diagonal[j] += dx[j] * dx[j];
  });
  return diagonal;
}

}  // namespace debiaslp
