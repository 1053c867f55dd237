#include "problem/network/interior_guess.hpp"

#include "newton/network_constraints.hpp"
#include "sampling/random.hpp"
#include "solver/barrier.hpp"

namespace debiaslp::detail {
namespace {

// A smaller network's pivots are cheap.
constexpr int kLeastNodes = 2048;
// A factorization's multiply-adds, over nodes^1.5. A lattice has 4. With many more, cuts are wide,
// and so trees are shallow and pivots cheap.
constexpr double kPlanarWork = 20.0;
// Costs rise at random by up to this share of a small one. Rounding then decides no tie, and the
// same vertex comes out in any unit.
constexpr double kTieBreak = 1e-4;
// The last z s, over a small cost times the mean supply. Few arcs are in doubt there.
constexpr double kGap = 1e-7;
// Where a typical cost exceeds a small one by more, few pivots are needed, and many Newton steps.
constexpr double kWidestCosts = 100.0;
// Times a typical one: no reduced cost counts for more, since a huge one takes many Newton steps.
constexpr double kDearest = 1e3;

// Of the nodes. Where fewer have a supply, the flow says nothing of most of the tree, and the
// simplex method may not need to touch it.
constexpr double kLeastSupplied = 0.5;

bool pays(const ReducedNetwork& reduced, const Supplies& supplies) {
  const double nodes = reduced.graph().nodes();
  const CostScales& scales = reduced.ordinary_arcs.scales;
  const auto has_supply = [](const Wide& amount) { return amount.high != 0.0; };
  return nodes >= kLeastNodes && !reduced.is_merged() && reduced.order &&
         reduced.order->work <= kPlanarWork * nodes * std::sqrt(nodes) &&
         scales.typical <= kWidestCosts * scales.fine &&
         static_cast<double>(std::count_if(supplies.amount.begin(), supplies.amount.end(),
                                           has_supply)) >= kLeastSupplied * nodes;
}

}  // namespace

Vector interior_guess(const ReducedNetwork& reduced, const Supplies& supplies, Context& context) {
  if (!pays(reduced, supplies)) return {};
  const Graph& graph = reduced.graph();
  const CostScales& scales = reduced.ordinary_arcs.scales;
  const Vector& dual = reduced.all_arcs.interior_dual;
  Vector cost(graph.arcs());
  Random random(0, 0);
  graph.for_each_arc([&](int arc, int tail, int head) {
    cost[arc] = std::min(graph.cost()[arc], dual[tail] - dual[head] + kDearest * scales.typical) +
                kTieBreak * scales.fine * random.uniform();
  });
  Vector b;
  for (const Wide& supply : supplies.amount) b.push_back(supply.high);

  NetworkConstraints constraints;
  constraints.attach(graph, reduced.order);
  StandardForm form;
  form.a = &constraints;
  form.cost = cost;
  form.b = b;
  form.interior_dual = dual;
  form.typical_cost = scales.typical;
  form.fine_cost = scales.fine;
  form.typical_x = max_abs(b);
  BarrierSolver solver;
  const double mu = kGap * scales.fine * sum_abs(supplies.size) / graph.nodes();
  if (mu == 0.0 || !solver.descend(form, mu, context)) return {};
  return {solver.d().begin(), solver.d().end()};
}

}  // namespace debiaslp::detail
