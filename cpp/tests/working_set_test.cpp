#include <numeric>
#include <set>

#include "fixtures.hpp"
#include "problem/workspace_state.hpp"
#include "solver/network/cheapest_arcs.hpp"
#include "solver/network/inactive_arcs.hpp"

namespace working_set_test {

using namespace dl::detail;

enum class Shape : std::uint8_t { kTransport, kFlow, kRepeatedArcs, kSparse };

/// Costs between 1 and 2. The sizes fill no whole strip or panel, and a tenth of the arcs is
/// missing.
Graph random_graph(Shape shape) {
  constexpr int kNodes = 175;
  const int tails = shape == Shape::kTransport ? 71 : 0;
  const Vector u = uniform(kNodes * kNodes, 0, 1, 1);
  const Vector cost = uniform(kNodes * kNodes, 1, 2, 2);
  Graph graph;
  graph.reset(kNodes, tails);
  for (int tail = 0; tail < (tails > 0 ? tails : kNodes); ++tail) {
    for (int head = tails; head < kNodes; ++head) {
      const int k = tail * kNodes + head;
      if (head != tail && u[k] < (shape == Shape::kSparse ? 0.3 : 0.9))
        graph.add_arc(tail, head, cost[k]);
    }
  }
  for (int head = 4; shape == Shape::kRepeatedArcs && head < kNodes; ++head) {
    graph.add_arc(3, head, cost[head]);
  }
  return graph;
}

TEST_CASE("Star-mesh elimination solves a Laplacian system, and leaves a small core",
          "[working set]") {
  const dl::Control control;
  Context context(control);
  const int nodes = GENERATE(3, 40, 400);
  const int per_node = GENERATE(1, 3, 12);
  std::mt19937 random(nodes);
  Edges edges;
  // Two components, and a last node on its own.
  for (int k = 0; k < per_node * nodes; ++k) {
    const int a = static_cast<int>(random() % nodes);
    const int b = static_cast<int>(random() % nodes);
    if (a != b && a % 2 == b % 2) edges.emplace_back(a, b);
  }
  Vector weight = uniform(length(edges), -7, 7, 3);
  for (double& value : weight) value = std::exp(value);
  const auto multiply = [&](const Vector& v) {
    Vector out(v.size(), 0.0);
    for (int e = 0; e < length(edges); ++e) {
      const auto [a, b] = edges[e];
      out[a] += weight[e] * (v[a] - v[b]);
      out[b] -= weight[e] * (v[a] - v[b]);
    }
    return out;
  };
  const Vector rhs = multiply(uniform(nodes + 1, -1, 1, 4));
  StarMeshLaplacian laplacian;
  laplacian.attach(nodes + 1, edges, context);
  laplacian.factor(weight.data(), context);
  Vector solution = rhs;
  laplacian.solve(solution.data());
  CHECK(distance(multiply(solution), rhs) <= 1e-11 * max_abs(rhs));
  if (per_node <= 3) CHECK(4 * laplacian.core_nodes() <= nodes);
  if (per_node == 12 && nodes == 400) CHECK(laplacian.core_nodes() > 0);
}

TEST_CASE("A Laplacian that gains edges keeps its order, unless that would fill in",
          "[working set]") {
  constexpr int kNodes = 1200;
  constexpr int kReach = 30;
  const dl::Control control;
  Context context(control);
  const bool is_local = GENERATE(true, false);
  std::mt19937 random(is_local ? 0 : 1);
  const auto add_edges = [&](int count, int reach, Edges edges) {
    for (int k = 0; k < count; ++k) {
      const int a = static_cast<int>(random() % kNodes);
      edges.emplace_back(a, (a + 1 + static_cast<int>(random() % reach)) % kNodes);
    }
    return edges;
  };
  const Edges first = add_edges(12 * kNodes, kReach, {});
  const Edges grown = add_edges(300, is_local ? kReach : kNodes - 1, first);
  const Vector weight = uniform(length(grown), 1, 2, 3);
  // Another order shows in the rounding.
  const auto solve = [&](StarMeshLaplacian& laplacian) {
    laplacian.attach(kNodes, grown, context);
    laplacian.factor(weight.data(), context);
    Vector potential(kNodes, 0.0);
    potential[0] = 1.0;
    potential[kNodes / 2] = -1.0;
    laplacian.solve(potential.data());
    const double origin = potential[0];
    for (double& value : potential) value -= origin;
    return potential;
  };
  StarMeshLaplacian fresh;
  const Vector expected = solve(fresh);
  StarMeshLaplacian used;
  used.attach(kNodes, first, context);
  const Vector found = solve(used);
  CHECK(distance(found, expected) < 1e-12);
  CHECK((found != expected) == is_local);
  used.forget();
  CHECK(solve(used) == expected);
}

TEST_CASE("Inactive arcs add up as they do one by one, in panels where they can", "[working set]") {
  const dl::Control control;
  Context context(control);
  const Shape shape =
      GENERATE(Shape::kTransport, Shape::kFlow, Shape::kRepeatedArcs, Shape::kSparse);
  const bool is_log = GENERATE(false, true);
  const Graph graph = random_graph(shape);
  const int nodes = graph.nodes();
  NetworkConstraints constraints;
  constraints.attach(graph);
  const Vector b = uniform(nodes, -1, 1, 5);
  StandardForm form;
  form.a = &constraints;
  form.cost = graph.cost();
  form.b = b;
  const dl::PenaltyPtr penalty = is_log ? dl::log_penalty() : dl::exp_penalty();
  const Smoothing smoothing{penalty.get(), 0.3, 1.7};
  std::vector<int> working;
  for (int arc = 0; arc < graph.arcs(); arc += 13) working.push_back(arc);

  InactiveArcs inactive;
  // Filled for fewer working arcs and another λ, the panels need only be moved.
  if (GENERATE(false, true)) {
    const std::vector<int> fewer{working[1], working[7]};
    inactive.attach(graph, form, smoothing, fewer, uniform(nodes, -0.2, 0.2, 11));
    REQUIRE(inactive.update(inactive.reference(), context));
  }
  inactive.attach(graph, form, smoothing, working, uniform(nodes, -0.2, 0.2, 6));
  CHECK(inactive.uses_panels() == (shape != Shape::kSparse));
  Vector dual = GENERATE(false, true) ? inactive.reference() : uniform(nodes, -0.2, 0.2, 7);
  REQUIRE(inactive.update(dual, context));

  CHECK(inactive.fills() == (inactive.uses_panels() ? 1 : 0));

  const Vector v = uniform(nodes, -1, 1, 8);
  Vector remaining = b;
  Vector diagonal(nodes, 0.0);
  Vector product(nodes, 0.0);
  graph.for_each_arc([&](int arc, int tail, int head) {
    if (arc % 13 == 0) return;
    const double s = graph.cost()[arc] - dual[tail] + dual[head];
    const double x =
        smoothing.r * (is_log ? smoothing.cost_scale / s : -std::log(s / smoothing.cost_scale));
    const double d = (is_log ? x : smoothing.r) / s;
    for (const auto& [own, other] : {std::pair(tail, head), std::pair(head, tail)}) {
      remaining[own] -= own == tail ? x : -x;
      diagonal[own] += d;
      product[own] += d * (v[own] - v[other]);
    }
  });
  Vector found;
  inactive.multiply(v, found, context);
  CHECK(distance(inactive.remaining_b(), remaining) < 1e-11);
  CHECK(distance(inactive.diagonal(), diagonal) < 1e-11);
  CHECK(distance(found, product) < 1e-11);

  // Two nodes, so that the product of two negative reduced costs cannot pass for a positive one.
  dual[4] = dual[5] = 3.0;
  CHECK_FALSE(inactive.update(dual, context));
}

TEST_CASE("The cheapest arcs are those that sorting each node's arcs finds", "[working set]") {
  const dl::Control control;
  Context context(control);
  const Graph graph =
      random_graph(GENERATE(Shape::kTransport, Shape::kRepeatedArcs, Shape::kSparse));
  const int per_node = GENERATE(1, 6, 20);
  const bool each_way = GENERATE(false, true);
  const bool skips = GENERATE(false, true);
  const double ceiling = skips ? 1.0 : kInf;
  const Vector potential = uniform(graph.nodes(), -0.2, 0.2, 9);
  std::vector<int> skipped;
  std::vector<std::vector<std::pair<double, int>>> by_node(2 * graph.nodes());
  graph.for_each_arc([&](int arc, int tail, int head) {
    const double s = graph.cost()[arc] - potential[tail] + potential[head];
    if (skips && arc % 3 == 0) {
      skipped.push_back(arc);
    } else if (s < ceiling) {
      by_node[tail].emplace_back(s, arc);
      by_node[head + (each_way ? graph.nodes() : 0)].emplace_back(s, arc);
    }
  });
  std::set<int> expected;
  for (auto& own : by_node) {
    std::sort(own.begin(), own.end());
    for (int k = 0; k < std::min(per_node, length(own)); ++k) expected.insert(own[k].second);
  }
  std::vector<int> found;
  for (const Arc& arc :
       cheapest_arcs(graph, potential, per_node, 1e-6, ceiling, skipped, context, each_way)) {
    found.push_back(arc.index);
  }
  CHECK(found == std::vector<int>(expected.begin(), expected.end()));
}

TEST_CASE("A middling network's replicates use a working set unless its costs tie",
          "[working set]") {
  constexpr int kSize = 100;
  const dl::Control control;
  Context context(control);
  const bool ties = GENERATE(false, true);
  Vector cost = uniform(kSize * kSize, 0, 1, 10);
  for (int j = 0; ties && j < length(cost); ++j) cost[j] = j % (kSize + 1) == 0 ? 0.0 : 1.0;
  const auto marginals = [&](unsigned seed) {
    Vector b = uniform(2 * kSize, 0.5, 1.5, seed);
    for (const auto first : {b.begin(), b.begin() + kSize}) {
      const double total = std::accumulate(first, first + kSize, 0.0);
      std::for_each(first, first + kSize, [total](double& mass) { mass /= total; });
    }
    return b;
  };
  const dl::Problem problem = dl::Problem::transport(cost, kSize, kSize);
  const auto presolve = problem.model().presolve(marginals(0), {}, context);
  const dl::PenaltyPtr penalty = dl::exp_penalty();
  const Smoothing smoothing{penalty.get(), 1e-5, 1.0};
  Workspace estimate(*presolve);
  estimate.load(marginals(0), context);
  Workspace replicate(*presolve, estimate.warm_starts(smoothing, 0.1, context));
  DebiasedSolution found;
  DebiasedSolution whole;
  for (Workspace* work : {&estimate, &replicate}) work->load(marginals(1), context);
  estimate.debiased(smoothing, whole, context);
  replicate.debiased(smoothing, found, context);
  CHECK_FALSE(whole.at_half_r.used_working_set);
  CHECK(found.at_half_r.used_working_set == !ties);
  if (!ties) CHECK(distance(found.x, whole.x) < 1e-8);
}

/// A loaded transport that always gets a working set.
struct LargeNetwork {
  static constexpr int kSize = 250;

  LargeNetwork() { work.load(b, context); }

  dl::Control control;
  Context context{control};
  dl::Problem problem = dl::Problem::transport(uniform(kSize * kSize, 0, 1, 12), kSize, kSize);
  Vector b = Vector(2 * kSize, 1.0 / kSize);
  std::shared_ptr<const Presolve> presolve = problem.model().presolve(b, {}, context);
  Workspace work{*presolve};
};

TEST_CASE_METHOD(LargeNetwork, "A halving of r goes on from the working set's last solve",
                 "[working set]") {
  const dl::PenaltyPtr penalty = dl::exp_penalty();
  DebiasedSolution coarse;
  work.debiased({penalty.get(), 1e-6, 0.01}, coarse, context);
  const auto steps_of_halving = [&](DebiasedSolution& out) {
    const std::int64_t before = work.newton_steps();
    work.debiased_at_half(coarse, out, context);
    return work.newton_steps() - before;
  };
  DebiasedSolution continued;
  DebiasedSolution restarted;
  const std::int64_t steps = steps_of_halving(continued);
  CHECK(steps < steps_of_halving(restarted));
  CHECK(continued.at_half_r.used_working_set);
  CHECK(distance(continued.x, restarted.x) < 1e-9);
}

TEST_CASE_METHOD(LargeNetwork, "A large network's pilot finds the central path on a working set",
                 "[working set]") {
  constexpr double kMu = 1e-7;
  // Every entry is below a threshold of 1.
  const double mean_cost = work.pilot(kMu, 1.0, context);
  const dl::PenaltyPtr log = dl::log_penalty();
  const Smoothing on_path{log.get(), kMu, 1.0};
  CHECK(work.warm_starts(on_path, 0.1, context)->start_share > 0.0);

  PenalizedSolution exact;
  work.penalized(on_path, exact, context);
  double sum = 0.0;
  for (const double x : exact.x) sum += std::log(kMu / x);
  CHECK(mean_cost == Approx(std::exp(sum / length(exact.x))).epsilon(0.01));
}

}  // namespace working_set_test
