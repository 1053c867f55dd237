#include <numeric>

#include "fixtures.hpp"
#include "linalg/elimination_tree.hpp"
#include "linalg/sparse_cholesky.hpp"

namespace cholesky_test {

using namespace dl::detail;

struct Edge {
  int a;
  int b;
  double weight;
};

/// A weighted Laplacian plus `excess` on the diagonal.
struct System {
  int size = 0;
  std::vector<Edge> edges;
  double excess = 0.0;

  Vector times(const Vector& x) const {
    Vector y(size);
    for (int i = 0; i < size; ++i) y[i] = excess * x[i];
    for (const Edge& edge : edges) {
      y[edge.a] += edge.weight * (x[edge.a] - x[edge.b]);
      y[edge.b] -= edge.weight * (x[edge.a] - x[edge.b]);
    }
    return y;
  }

  Neighbours neighbours() const {
    Neighbours result(size);
    for (const Edge& edge : edges) {
      result[edge.a].push_back(edge.b);
      result[edge.b].push_back(edge.a);
    }
    return result;
  }

  /// Calls add(i, j, entry of −M), once for the two triangles.
  template <class Add>
  void assemble(const Add& add) const {
    for (int i = 0; i < size; ++i) add(i, i, -excess);
    for (const Edge& edge : edges) {
      add(edge.a, edge.b, edge.weight);
      for (const int end : {edge.a, edge.b}) add(end, end, -edge.weight);
    }
  }
};

System lattice(int side) {
  System system{side * side, {}, 0.0};
  for (int i = 0; i < system.size; ++i) {
    if (i % side > 0) system.edges.push_back({i, i - 1, 1.0 + i % 3});
    if (i >= side) system.edges.push_back({i, i - side, 1.0 + i % 5});
  }
  return system;
}

/// Connected, with repeated edges.
System random_graph(int size, int degree) {
  std::mt19937 random(size);
  System system{size, {}, 0.0};
  for (int i = 1; i < size; ++i) {
    for (int k = 0; k < degree; ++k) {
      system.edges.push_back({i, static_cast<int>(random() % i), 1.0 + random() % 8});
    }
  }
  return system;
}

Vector solve_system(const System& system, bool sparse, Pivoting pivoting, Vector b,
                    int workers = 1) {
  dl::Control control;
  control.workers = workers;
  Context context(control);
  if (sparse) {
    const auto order = std::make_shared<EliminationOrder>(system.neighbours(), context);
    SparseCholesky factor(order);
    std::vector<std::pair<int, int>> ends;
    ends.reserve(system.edges.size());
    for (const Edge& edge : system.edges) ends.emplace_back(edge.a, edge.b);
    factor.set_edges(ends);
    // The second round shows that nothing is left of the first.
    for (const double scale : {3.0, 1.0}) {
      if (pivoting == Pivoting::kLaplacian) {
        Vector weight;
        for (const Edge& edge : system.edges) weight.push_back(scale * edge.weight);
        factor.factor_laplacian(weight.data(), context);
        continue;
      }
      double* storage = factor.clear(context);
      system.assemble([&](int i, int j, double value) {
        const auto [column, row] = std::minmax(order->position[i], order->position[j]);
        storage[order->slot(row, column)] += scale * value;
      });
      factor.factor(context);
    }
    factor.solve(b.data());
    return b;
  }
  DenseCholesky factor;
  factor.resize(system.size);
  StripMatrix& negated = factor.negated();
  negated.set_lower_zero(context);
  system.assemble(
      [&](int i, int j, double value) { negated(std::max(i, j), std::min(i, j)) += value; });
  for (int i = 0; i < system.size; ++i) factor.least_pivot()[i] = -kLeastPivot * negated(i, i);
  factor.factor(pivoting, context);
  b.resize(negated.padded_rows(), 0.0);
  factor.solve(b.data());
  b.resize(system.size);
  return b;
}

Vector wave(int size) {
  Vector x(size);
  for (int i = 0; i < size; ++i) x[i] = std::sin(1.0 + i * i % 101);
  return x;
}

TEST_CASE("Cholesky factorizations recover a chosen solution", "[linalg]") {
  const bool sparse = GENERATE(false, true);
  // Every remainder of a strip, single columns alone, and supernodes of several panels.
  std::vector<System> systems{lattice(3), lattice(sparse ? 45 : 9), random_graph(400, 1),
                              random_graph(300, 4)};
  for (int size = 1; size <= 33; ++size) systems.push_back(random_graph(size, size));
  for (System& system : systems) {
    CAPTURE(sparse, system.size);
    const Vector x = wave(system.size);
    Vector found = solve_system(system, sparse, Pivoting::kLaplacian, system.times(x));
    const double shift = x[0] - found[0];
    for (double& value : found) value += shift;
    CHECK(distance(found, x) < 1e-10);
    system.excess = 0.5;
    CHECK(distance(solve_system(system, sparse, Pivoting::kDiagonal, system.times(x)), x) < 1e-12);
  }
}

TEST_CASE("The Laplacian rule resolves a bridge of any weakness", "[linalg]") {
  const bool sparse = GENERATE(false, true);
  const double weak = GENERATE(1e-20, 1e-200);
  System system = lattice(15);
  const int half = system.size;
  for (const Edge& edge : lattice(15).edges) {
    system.edges.push_back({edge.a + half, edge.b + half, edge.weight});
  }
  system.edges.push_back({17, half + 100, weak});
  system.size = 2 * half + 1;  // the last node is a component of its own
  Vector b(system.size, 0.0);
  b[3] = 1.0;
  b[half + 200] = -1.0;
  const Vector x = solve_system(system, sparse, Pivoting::kLaplacian, b);
  // The whole unit of flow crosses the bridge.
  CHECK(weak * (x[17] - x[half + 100]) == Approx(1.0).epsilon(1e-12));
  CHECK(x.back() == 0.0);
}

TEST_CASE("The diagonal rule skips the pivots of a singular matrix", "[linalg]") {
  const bool sparse = GENERATE(false, true);
  System system = random_graph(GENERATE(5, 90), 3);
  ++system.size;  // a row of zeros
  const Vector b = system.times(wave(system.size));
  const Vector x = solve_system(system, sparse, Pivoting::kDiagonal, b);
  CHECK(distance(system.times(x), b) < 1e-11);
  CHECK(x.back() == 0.0);
}

TEST_CASE("A factorization has the same bits for any number of workers", "[linalg]") {
  const bool sparse = GENERATE(false, true);
  const System system = random_graph(900, 20);
  const Vector b = system.times(wave(system.size));
  CHECK(distance(solve_system(system, sparse, Pivoting::kLaplacian, b, 1),
                 solve_system(system, sparse, Pivoting::kLaplacian, b, 3)) == 0.0);
}

TEST_CASE("The elimination tree counts the fill that elimination makes", "[linalg]") {
  const System system = random_graph(60, GENERATE(1, 2));
  std::vector<int> order(system.size);
  std::iota(order.rbegin(), order.rend(), 0);
  const EliminationTree tree(system.neighbours(), order);
  std::vector<Mask> joined(system.size, Mask(system.size, 0));
  for (const Edge& edge : system.edges) joined[edge.a][edge.b] = joined[edge.b][edge.a] = 1;
  std::vector<int> height(system.size);
  for (const int node : order) {
    joined[node][node] = 0;
    const std::vector<int> rest = indices_of(joined[node]);
    height[node] = length(rest);
    for (const int i : rest) {
      for (const int j : rest) joined[i][j] = 1;
      joined[i][node] = 0;
    }
  }
  for (int j = 0; j < system.size; ++j) CHECK(tree.height[j] == height[tree.node[j]]);
}

TEST_CASE("A lattice is ordered by dissection, and factored in supernodes", "[linalg]") {
  const dl::Control control;
  Context context(control);
  const Neighbours neighbours = lattice(70).neighbours();
  const EliminationOrder order(neighbours, context);
  const double by_degree = EliminationTree(neighbours, minimum_degree_order(neighbours)).work();
  CHECK(EliminationTree(neighbours, order.node).work() < 0.85 * by_degree);
  REQUIRE(!order.supernodes.empty());
  CHECK(order.supernodes.back().width >= 50);
  // Supernodes do not wait for all the single columns, and are not all open at once.
  const UpdatePlan::Stage middle = order.updates.stages[order.updates.stages.size() / 2];
  CHECK(4 * middle.supernodes > length(order.supernodes));
  CHECK(4 * (middle.opened - middle.supernodes) < length(order.supernodes));
}

}  // namespace cholesky_test
