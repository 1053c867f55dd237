#include "solver/network/network_simplex.hpp"

#include <catch2/catch.hpp>
#include <numeric>

#include "problem/backend.hpp"
#include "problem/network/network_certificate.hpp"
#include "problem/network/network_presolve.hpp"
#include "problem/workspace.hpp"
#include "sampling/random.hpp"

namespace network_simplex_test {

using namespace debiaslp;
using namespace debiaslp::detail;

/// Squared distances between sorted points of a line, whose monotone plan is the optimal one.
struct Line {
  explicit Line(int cells) : size(cells) {
    Random random(1, 0);
    Vector at(2 * size);
    for (double& point : at) point = random.uniform();
    std::sort(at.begin(), at.begin() + size);
    std::sort(at.begin() + size, at.end());
    graph.reset(2 * size, size);
    for (int i = 0; i < size; ++i) {
      for (int j = size; j < 2 * size; ++j) graph.add_arc(i, j, std::pow(at[i] - at[j], 2));
    }
  }

  /// Masses within 1% of each other.
  Vector supplies(int seed) const {
    Random random(2, seed);
    Vector b(2 * size);
    for (double& mass : b) mass = 1.0 + 0.01 * random.uniform();
    const double ratio = std::accumulate(b.begin(), b.begin() + size, 0.0) /
                         std::accumulate(b.begin() + size, b.end(), 0.0);
    for (int j = size; j < 2 * size; ++j) b[j] *= -ratio;
    return b;
  }

  double monotone_cost(Vector b) const {
    double total = 0.0;
    for (int i = 0, j = size; i < size && j < 2 * size;) {
      const double moved = std::min(b[i], -b[j]);
      total += moved * graph.cost()[i * size + j - size];
      b[j] += moved;
      ++((b[i] -= moved) <= 0.0 ? i : j);
    }
    return total;
  }

  double cost_of(const NetworkSimplex& simplex) const {
    double total = 0.0;
    for (const NetworkSimplex::Flow& flow : simplex.flows()) {
      total += flow.amount * graph.cost()[flow.arc];
    }
    return total;
  }

  int size;
  Graph graph;
};

TEST_CASE("the network simplex finds the monotone plan, and sooner from a start") {
  const Control control;
  Context context(control);
  const Line line(60);
  const Vector zeros(120, 0.0);
  NetworkSimplex simplex(line.graph, {}, zeros);
  Supplies supplies;
  supplies.assign(line.supplies(0));
  REQUIRE(simplex.solve(supplies, nullptr, context));
  CHECK(line.cost_of(simplex) == Approx(line.monotone_cost(line.supplies(0))).epsilon(1e-12));
  const int cold_pivots = simplex.pivots();
  const auto start = simplex.start();
  for (int seed = 1; seed < 10; ++seed) {
    supplies.assign(line.supplies(seed));
    REQUIRE(simplex.solve(supplies, start.get(), context));
    CHECK(line.cost_of(simplex) == Approx(line.monotone_cost(line.supplies(seed))).epsilon(1e-12));
    CHECK(3 * simplex.pivots() < cold_pivots);
  }
}

TEST_CASE("the network simplex proves infeasibility by a cut that no arc crosses") {
  const Control control;
  Context context(control);
  Graph path;
  path.reset(3);
  path.add_arc(0, 1, 1.0);
  path.add_arc(1, 2, 1.0);
  const Vector zeros(3, 0.0);
  NetworkSimplex simplex(path, {}, zeros);
  Supplies supplies;
  supplies.assign(Vector{1.0, -2.0, 1.0});
  REQUIRE_FALSE(simplex.solve(supplies, nullptr, context));
  std::vector<int> side = simplex.stranded_nodes();
  std::sort(side.begin(), side.end());
  CHECK((side == std::vector<int>{2} || side == std::vector<int>{0, 1}));
}

TEST_CASE("a workspace with starts takes the dual simplex, and a large one the working set") {
  const Control control;
  Context context(control);
  const Line line(260);
  const Problem problem = Problem::transport(line.graph.cost(), 260, 260);
  const auto marginals = [&](int seed) {
    Vector b = line.supplies(seed);
    for (double& mass : b) mass = std::abs(mass);
    return b;
  };
  const auto presolve = problem.model().presolve(marginals(0), {}, context);
  Workspace estimate(*presolve);
  estimate.load(marginals(0), context);
  Workspace replicate(*presolve, estimate.plain_starts(context));
  replicate.load(marginals(1), context);
  CHECK(3 * replicate.plain(context).iterations < estimate.plain(context).iterations);

  PenalizedSolution solution;
  const PenaltyPtr penalty = exp_penalty();
  estimate.penalized({penalty.get(), 1e-3, 1.0}, solution, context);
  CHECK(solution.used_working_set);
}

TEST_CASE("a network keeps its solution and its start while the same b is loaded") {
  const Control control;
  Context context(control);
  const Problem problem = Problem::transport(Vector{0.0, 1.0, 1.0, 0.5}, 2, 2);
  const Vector b{0.5, 0.5, 0.4, 0.6};
  const auto presolve = problem.model().presolve(b, {}, context);
  const auto backend = presolve->backend();
  backend->load(b, context);
  const auto first = backend->basis(context);
  backend->load(b, context);
  CHECK(backend->basis(context) == first);
  backend->load(Vector{0.5, 0.5, 0.6, 0.4}, context);
  CHECK(backend->basis(context) != first);
}

TEST_CASE("the network certificate refuses each kind of wrong answer") {
  const Control control;
  Context context(control);
  const Vector b{1e15, 1.0, 1e15, 1.0};
  const Problem problem = Problem::transport(Vector{0.0, 1.0, 1.0, 0.5}, 2, 2);
  const auto presolve = problem.model().presolve(b, {}, context);
  NetworkCertificate certificate(problem.model(),
                                 static_cast<const NetworkPresolve&>(*presolve).reduced());
  const auto passes = [&](const Vector& x, const Vector& dual) {
    std::vector<int> support;
    for (int j = 0; j < 4; ++j) {
      if (x[j] != 0.0) support.push_back(j);
    }
    return certificate.check_plain(b, {x, dual}, support).within(kPlainTolerance);
  };
  CHECK(passes({1e15, 0.0, 0.0, 1.0}, {0.0, 0.5, 0.0, 0.0}));
  CHECK_FALSE(passes({1e15, 0.0, 0.0, 0.0}, {0.0, 0.5, 0.0, 0.0}));        // a small row is missed
  CHECK_FALSE(passes({1e15 - 1.0, 1.0, 1.0, 0.0}, {0.0, 1.0, 0.0, 1.0}));  // an arc is cheaper
  CHECK_FALSE(passes({1e15, 0.0, 0.0, 1.0}, {0.0, 0.0, 0.0, 0.0}));        // a used arc is slack

  Workspace work(*presolve);
  const Vector even{0.5, 0.5, 0.4, 0.6};
  work.load(even, context);
  const PenaltyPtr penalty = exp_penalty();
  const Smoothing smoothing{penalty.get(), 0.1, 1.0};
  PenalizedSolution solution;
  work.penalized(smoothing, solution, context);
  for (int j = 0; j < 4; ++j) solution.x[j] += j % 3 == 0 ? 1e-3 : -1e-3;
  const Residuals moved = certificate.check_penalized(even, smoothing, solution, {});
  CHECK(moved.primal < kPenalizedTolerance.primal);
  CHECK(moved.dual > kPenalizedTolerance.dual);
}

}  // namespace network_simplex_test
