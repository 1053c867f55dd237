// The fast paths of small fits: each is taken where it should be, and agrees with the slow one.
#include "fixtures.hpp"
#include "inference/tuning/plug_in_probe.hpp"
#include "newton/network_constraints.hpp"
#include "problem/workspace.hpp"
#include "sampling/random.hpp"

namespace small_problems_test {

using namespace dl::detail;

Graph complete_transport(int tails, int heads) {
  Graph graph;
  graph.reset(tails + heads, tails);
  for (int tail = 0; tail < tails; ++tail) graph.add_arcs(tail, tails, Vector(heads, 1.0));
  return graph;
}

TEST_CASE("A small transport's Laplacian is solved at every shape", "[linalg]") {
  const dl::Control control;
  Context context(control);
  using Layout = NetworkConstraints::Layout;
  const int tails = GENERATE(1, 3, kSmallSide);
  const bool is_split = GENERATE(false, true);
  for (int heads = 1; heads <= kSmallSide + 1; ++heads) {
    CAPTURE(tails, heads, is_split);
    const Graph graph = complete_transport(tails, heads);
    CHECK(NetworkConstraints::layout_of(graph) ==
          (heads <= kSmallSide ? Layout::kSmallTransport : Layout::kBipartite));
    Vector d = uniform(graph.arcs(), -9, 9, heads);
    const Vector chosen = uniform(graph.nodes(), -1, 1, tails);
    Vector flow(d.size());
    Vector expected(graph.nodes(), 0.0);
    graph.for_each_arc([&](int arc, int tail, int head) {
      d[arc] = is_split && (tail + head) % 2 == 0 ? 0.0 : std::exp(d[arc]);
      flow[arc] = d[arc] * (chosen[tail] - chosen[head]);
      expected[tail] += flow[arc];
      expected[head] -= flow[arc];
    });
    NetworkConstraints constraints;
    constraints.attach(graph);
    Vector rows(graph.nodes());
    constraints.multiply(flow.data(), rows.data());
    CHECK(distance(rows, expected) < 1e-10);
    constraints.factor(d.data(), context);
    constraints.solve(rows.data());
    Vector found(d.size());
    constraints.gather_all(rows.data(), found.data());
    for (int arc = 0; arc < graph.arcs(); ++arc) found[arc] *= d[arc];
    CHECK(distance(found, flow) < 1e-9);
  }
}

TEST_CASE("The start's tree answers exactly the draws that need no pivot") {
  const dl::Control control;
  Context context(control);
  const Study study = transport_study(6, 7);
  const Vector b = study.b();
  const auto presolve = study.problem.model().presolve(b, {}, context);
  Workspace estimate(*presolve);
  estimate.load(b, context);
  Workspace work(*presolve, estimate.plain_starts(context));
  constexpr int kDraws = 60;
  int followed = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    Vector moved = b;
    const Vector change = uniform(3, -0.04, 0.04, draw);
    for (const int row : {0, 1, 6}) moved[row] += change[row % 4];
    for (const int row : {0, 1, 6}) moved[row + 3] -= change[row % 4];
    if (*std::min_element(moved.begin(), moved.end()) <= 0.0) continue;
    SparseVector listed;
    const bool follows = work.follow_start(moved, listed);
    work.load(moved, context);
    const PlainSolution& plain = work.plain(context);
    CHECK(follows == (plain.iterations == 0));
    if (!follows) continue;
    ++followed;
    Vector x(plain.x.size(), 0.0);
    for (const Entry& entry : listed) x[entry.index] = entry.value;
    CHECK(distance(x, plain.x) < 1e-15);
    moved[0] += 1e-9;
    CHECK_FALSE(work.follow_start(moved, listed));
  }
  CHECK(followed > 0);
  CHECK(followed < kDraws - 10);
}

TEST_CASE("The guard solves only the replicates that meet a kink") {
  const dl::Control control;
  Context context(control);
  const Study study = transport_study(3, 4);
  const Resampler data(study.problem.model(), study.data, context);
  ObservedProgram observed(study.problem.model(), data, {}, true, context);
  const Vector plug_in = observed.work->plain(context).x;
  const std::vector<int> ignored;
  PlugInProbe probe(observed, plug_in, ignored);
  probe.extend(200, context);
  CHECK(probe.kinks() > 0);
  CHECK(probe.solved() >= probe.kinks());
  CHECK(probe.solved() < probe.kinks() + 20);
  CHECK(probe.solved() < 150);
}

TEST_CASE("The median is exact, also where a sample misleads") {
  const int size = GENERATE(1, 100, 4096, 10001);
  for (const int kind : {0, 1, 2}) {
    Vector values = uniform(size, 0, 5, size);
    for (int i = 0; i < size; ++i) {
      if (kind == 1) values[i] = std::floor(values[i]);
      if (kind == 2 && i % 16 == 0) values[i] += 100.0;
    }
    Vector sorted = values;
    std::sort(sorted.begin(), sorted.end());
    CHECK(median(values, -1.0) == sorted[size / 2]);
  }
}

TEST_CASE("Binomial draws have the binomial distribution") {
  const auto [trials, p] = GENERATE(std::pair{45.0, 0.5}, std::pair{900.0, 0.025},
                                    std::pair{5000.0, 0.1}, std::pair{300.0, 0.8});
  constexpr int kDraws = 400000;
  Random random(1, 0);
  Vector seen(static_cast<std::size_t>(trials) + 1, 0.0);
  for (int draw = 0; draw < kDraws; ++draw) seen[static_cast<int>(random.binomial(trials, p))] += 1;
  double log_mass = trials * std::log1p(-p);
  double chi_square = 0.0;
  int cells = 0;
  for (int k = 0; k <= trials; ++k) {
    if (const double expected = kDraws * std::exp(log_mass); expected > 10.0) {
      chi_square += std::pow(seen[k] - expected, 2) / expected;
      ++cells;
    }
    log_mass += std::log((trials - k) / (k + 1.0) * p / (1.0 - p));
  }
  CHECK(chi_square < cells + 4.0 * std::sqrt(2.0 * cells));
}

}  // namespace small_problems_test
