#include "solver/simplex/simplex.hpp"

#include <catch2/catch.hpp>
#include <numeric>
#include <random>

#include "problem/general/general_presolve.hpp"
#include "problem/general/penalized_check.hpp"
#include "problem/workspace.hpp"

namespace simplex_test {

using namespace debiaslp;
using namespace debiaslp::detail;

const Control kUnlimited;

/// Random entries, a diagonal that makes the first columns independent, and then −I.
SparseMatrix with_logicals(int rows, int columns, double density, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-1.0, 1.0);
  SparseMatrix a(rows);
  for (int j = 0; j < columns; ++j) {
    SparseVector column;
    for (int i = 0; i < rows; ++i) {
      if (i == j % rows || std::abs(uniform(random)) < density)
        column.push_back({i, uniform(random)});
    }
    a.append_column(column);
  }
  for (int i = 0; i < rows; ++i) a.append_column(SparseVector{{i, -1.0}});
  return a;
}

/// The largest entry of B B⁻¹ − I, by columns and by rows.
double inverse_error(const SparseMatrix& a, const FactoredBasis& basis) {
  double worst = 0.0;
  Vector x;
  for (int i = 0; i < a.rows(); ++i) {
    basis.solve_column(basis.variable(i), x);
    x[i] -= 1.0;
    worst = std::max(worst, max_abs(x));
    basis.solve_row(i, x);
    for (int k = 0; k < a.rows(); ++k) {
      worst = std::max(worst, std::abs(dot(a.column(basis.variable(k)), x.data()) - (k == i)));
    }
  }
  return worst;
}

GeneralModel dense_model(const Vector& c, const Vector& a, int inequalities) {
  const int columns = length(c);
  return {c, Triplets::from_dense(a, length(a) / columns, columns), inequalities,
          Vector(columns, 0.0), Vector(columns, kInfinity)};
}

TEST_CASE("The LU factors invert a basis, also after updates") {
  Context context(kUnlimited);
  std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed): a test must repeat.
  for (const double density : {0.02, 0.1, 1.0}) {
    const SparseMatrix a = with_logicals(50, 70, density, random);
    std::vector<int> first(50);
    std::iota(first.begin(), first.end(), 0);
    FactoredBasis basis(a);
    basis.factor(first, 1e-14, context);
    CHECK(std::is_permutation(first.begin(), first.end(), basis.variables().begin()));
    CHECK(inverse_error(a, basis) < 1e-7);
    for (int entering = 50; entering < 70; ++entering) {
      Vector column;
      basis.solve_column(entering, column);
      const auto smaller = [](double p, double q) { return std::abs(p) < std::abs(q); };
      basis.replace(std::max_element(column.begin(), column.end(), smaller) - column.begin(),
                    entering, column);
    }
    CHECK(inverse_error(a, basis) < 1e-7);
  }
}

TEST_CASE("Dependent candidates are replaced by logicals") {
  Context context(kUnlimited);
  const GeneralModel model = dense_model({1, 1, 1}, {1, 2, 3, 4, 5, 9, 7, 8, 15}, 0);
  FactoredBasis basis(model.bounded.matrix);
  basis.factor({0, 1, 2}, 1e-12, context);
  CHECK(basis.contains(0) + basis.contains(1) + basis.contains(2) == 2);
  CHECK(inverse_error(model.bounded.matrix, basis) < 1e-13);
}

TEST_CASE("The simplex method ends on Beale's cycling example") {
  Context context(kUnlimited);
  const GeneralModel model =
      dense_model({-0.75, 150, -0.02, 6}, {0.25, -60, -0.04, 9, 0.5, -90, -0.02, 3, 0, 0, 1, 0}, 3);
  const Vector b{0, 0, 1};
  PlainSolver solver(model, b);
  Certificate counts;
  solver.solve(b, counts, context);
  CHECK(model.value(solver.vertex().x) == Approx(-0.05).epsilon(1e-14));
  CHECK(counts.fallbacks + counts.retries == 0);
}

TEST_CASE("A replicate starts from the estimate's basis") {
  Context context(kUnlimited);
  const GeneralModel model = dense_model({-3, -5}, {1, 2, 3, 2}, 2);
  const auto presolve = model.presolve(Vector{14, 18}, {Vector{1, 1}, false, false}, context);
  Workspace work(*presolve);
  work.load(Vector{14, 12}, context);
  CHECK(work.plain(context).x == Vector{0, 6});
  CHECK(work.plain(context).iterations == 1);
  work.load(Vector{15, 19}, context);
  CHECK(work.plain(context).x == Vector{2, 6.5});
  CHECK(work.plain(context).iterations == 0);
}

TEST_CASE("The optimal face holds the tied variables that can move") {
  Context context(kUnlimited);
  // The first three tie, but the second row holds the third at zero.
  const GeneralModel model = dense_model({1, 1, 1, 2}, {1, 1, 1, 1, 0, 0, 1, 1}, 0);
  const Vector b{1, 0};
  PlainSolver solver(model, b);
  Certificate counts;
  solver.solve(b, counts, context);
  const Mask movable = solver.movable(context);
  CHECK(movable[solver.vertex().x[0] > 0.0 ? 1 : 0]);
  CHECK(indices_of(movable).size() == 1);
}

TEST_CASE("The check of a vertex excuses nothing beside huge numbers") {
  const GeneralModel model = dense_model({2, 3}, {-1, -1, 1, -1, 1, 1}, 3);
  const Vector b{-4, 0, 1e15};
  const auto check = [&](const Vector& x, const Vector& dual) {
    return check_vertex(model, b, {x, dual, Vector(3, 0.0), b, {}, false});
  };
  CHECK(check({2, 2}, {-2.5, -0.5, 0}).within(kPlainTolerance));
  CHECK(check({0, 0}, {0, 0, 0}).primal > 0.1);
  CHECK(check({3, 3}, {-2.5, -0.5, 0}).primal > 0.1);
  CHECK(check({0, 4}, {-3, 0, 0}).dual > 0.1);

  const GeneralModel priced = dense_model({1e13, 1, 1.25}, {1, 1, 1, 0, 1, 1}, 0);
  const Vector ones{1, 1};
  const Vertex dearer{{0, 0, 1}, {1e13, 1.25 - 1e13}, {0, 0}, ones, {}, false};
  CHECK(check_vertex(priced, ones, dearer).dual > 1e-5);
}

TEST_CASE("Rays are checked") {
  const GeneralModel model = dense_model({-1, 0}, {1, -1, -1, 1}, 2);
  CHECK(proves_infeasible(model, Vector{1, -2}, {-1, -1}));
  CHECK_FALSE(proves_infeasible(model, Vector{1, -1}, {-1, -1}));
  CHECK_FALSE(proves_infeasible(model, Vector{1, -2}, {0, -1}));
  CHECK(proves_unbounded(model, Vector{1, 1}, {1, 1}));
  CHECK_FALSE(proves_unbounded(model, Vector{1, 1}, {1, 0.999}));
  CHECK_FALSE(proves_unbounded(model, Vector{1, 1}, {-1, -1}));
}

TEST_CASE("The check of a penalized solution measures rows and stationarity") {
  Context context(kUnlimited);
  const GeneralModel model = dense_model({1, 2}, {1, 1}, 0);
  const Vector b{1};
  const StandardProgram program(model, model.all, b, {}, context);
  const Face face = program.whole_face();
  const PenaltyPtr penalty = log_penalty();
  const Smoothing smoothing{penalty.get(), 0.375, 1.0};
  const auto check = [&](const Vector& x, double dual) {
    const PenalizedSolution solution{x, {dual}, {}};
    const Vector columns = program.to_columns(x, {0});
    return PenalizedCheck(program, face, smoothing, solution, b, columns).residuals();
  };
  // x = r / (c − dual)
  CHECK(check({0.75, 0.25}, 0.5).within(kPenalizedTolerance));
  CHECK(check({0.7, 0.3}, 0.5).dual > 1e-3);
  CHECK(check({0.375, 0.1875}, 0.0).primal > 0.1);
}

}  // namespace simplex_test
