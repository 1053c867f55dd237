// The network simplex's shortcuts: each is taken where it should be, and the flow stays optimal.
#include <catch2/catch.hpp>

#include "sampling/random.hpp"
#include "solver/network/network_simplex.hpp"

namespace network_shortcuts_test {

using namespace debiaslp;
using namespace debiaslp::detail;

enum class Costs : std::uint8_t { kDistinct, kTied, kSomeProhibitive };

double cost_of_kind(Costs kind, double cost, Random& random) {
  if (kind == Costs::kTied) return std::floor(3.0 * cost);
  return kind == Costs::kSomeProhibitive && random.uniform() < 0.02 ? 1e12 : cost;
}

/// By duality: the flows meet the supplies, on tight arcs, and no reduced cost is negative.
void check_optimal(const Graph& graph, const NetworkSimplex& simplex, Vector unmet) {
  const View<double> potential = simplex.potentials();
  const auto reduced = [&](int arc, int tail, int head) {
    return graph.cost()[arc] - potential[tail] + potential[head];
  };
  double error = 0.0;
  for (const NetworkSimplex::Flow& flow : simplex.flows()) {
    unmet[flow.tail] -= flow.amount;
    unmet[flow.head] += flow.amount;
    error = std::max({error, -flow.amount, reduced(flow.arc, flow.tail, flow.head)});
  }
  graph.for_each_arc(
      [&](int arc, int tail, int head) { error = std::max(error, -reduced(arc, tail, head)); });
  CHECK(max_abs(unmet) < 1e-9);
  CHECK(error < 1e-9);
}

struct Replicate {
  NetworkSimplex::Shortcuts shortcuts;
  int pivots;
  double largest_potential;
};

Replicate solve_from(const Graph& graph, const Vector& estimate, const Vector& b) {
  const Control control;
  Context context(control);
  const Vector zeros(graph.nodes(), 0.0);
  NetworkSimplex simplex(graph, {}, zeros);
  Supplies supplies;
  supplies.assign(estimate);
  REQUIRE(simplex.solve(supplies, nullptr, context));
  const auto start = simplex.start();
  supplies.assign(b);
  REQUIRE(simplex.solve(supplies, start.get(), context));
  CHECK_FALSE(simplex.fell_back());
  check_optimal(graph, simplex, b);
  return {simplex.shortcuts(), simplex.pivots(), max_abs(simplex.potentials())};
}

/// Moves whole amounts of up to `most` between random nodes of [first, end).
void stir(Vector& b, int first, int end, int most, Random& random) {
  for (int node = first; node < end; ++node) {
    const double amount = std::floor(most * random.uniform());
    b[node] += amount;
    b[first + static_cast<int>((end - first) * random.uniform())] -= amount;
  }
}

/// Each node is joined both ways to two others: on a torus, or on a ring and at random.
Replicate sparse_replicate(bool is_torus, Costs kind, int noise, int side = 66) {
  const int nodes = side * side;
  Random random(3, 0);
  Graph graph;
  graph.reset(nodes);
  for (int node = 0; node < nodes; ++node) {
    const int far = is_torus ? side : 1 + static_cast<int>((nodes - 1) * random.uniform());
    for (const int other : {(node + 1) % nodes, (node + far) % nodes}) {
      graph.add_arc(node, other, cost_of_kind(kind, 1.0 + random.uniform(), random));
      graph.add_arc(other, node, cost_of_kind(kind, 1.0 + random.uniform(), random));
    }
  }
  Vector estimate(nodes, 0.0);
  stir(estimate, 0, nodes, 1000, random);
  Vector b = estimate;
  stir(b, 0, nodes, noise, random);
  return solve_from(graph, estimate, b);
}

constexpr int kCells = 150;

Graph plane_transport(Costs kind) {
  Random random(4, 0);
  Vector x(2 * kCells);
  Vector y(2 * kCells);
  for (double& value : x) value = random.uniform();
  for (double& value : y) value = random.uniform();
  Graph graph;
  graph.reset(2 * kCells, kCells);
  for (int i = 0; i < kCells; ++i) {
    for (int j = kCells; j < 2 * kCells; ++j) {
      graph.add_arc(i, j, cost_of_kind(kind, 2.0 * std::hypot(x[i] - x[j], y[i] - y[j]), random));
    }
  }
  return graph;
}

Vector counts(int per_cell, int seed) {
  Random random(5, seed);
  Vector b(2 * kCells, 0.0);
  for (int draw = 0; draw < per_cell * kCells; ++draw) {
    b[static_cast<int>(kCells * random.uniform())] += 1.0;
    b[kCells + static_cast<int>(kCells * random.uniform())] -= 1.0;
  }
  return b;
}

TEST_CASE("a large lattice pivots among clusters first, and takes nearly tight arcs") {
  const Costs kind = GENERATE(Costs::kDistinct, Costs::kTied, Costs::kSomeProhibitive);
  const Replicate replicate = sparse_replicate(true, kind, 200);
  CHECK(30 * replicate.shortcuts.near_tight_pivots > replicate.pivots);
  CHECK(4 * replicate.shortcuts.cluster_pivots > replicate.pivots);
}

TEST_CASE("a larger lattice contracts its clusters in their turn") {
  CHECK(sparse_replicate(true, Costs::kDistinct, 200, 104).shortcuts.contractions == 2);
}

TEST_CASE("a random graph's wide cuts get none of the shortcuts for narrow ones") {
  const Replicate replicate = sparse_replicate(false, Costs::kDistinct, 1000);
  CHECK(replicate.shortcuts.near_tight_pivots == 0);
  CHECK(replicate.shortcuts.cluster_pivots == 0);
  CHECK(replicate.pivots < 6000);
}

TEST_CASE("a replicate's empty cells are set aside, and come back with ordinary potentials") {
  const Costs kind = GENERATE(Costs::kDistinct, Costs::kTied, Costs::kSomeProhibitive);
  const Graph graph = plane_transport(kind);
  for (int seed = 1; seed < 6; ++seed) {
    const Vector b = counts(1, seed);
    const Replicate replicate = solve_from(graph, counts(20, 0), b);
    CHECK(replicate.shortcuts.cells_set_aside == std::count(b.begin(), b.end(), 0.0));
    CHECK(replicate.largest_potential < 4.0);
  }
}

TEST_CASE("only a replicate that is far from its start takes the longer list") {
  const Graph graph = plane_transport(Costs::kDistinct);
  const Vector estimate = counts(20, 0);
  CHECK(solve_from(graph, estimate, counts(6, 1)).shortcuts.long_list);
  Vector near = estimate;
  near[0] += 3.0;
  near[1] -= 3.0;
  CHECK_FALSE(solve_from(graph, estimate, near).shortcuts.long_list);
}

}  // namespace network_shortcuts_test
