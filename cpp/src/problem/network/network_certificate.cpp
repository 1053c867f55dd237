#include "problem/network/network_certificate.hpp"

#include <numeric>

namespace debiaslp::detail {
namespace {

// The floor of a plain row. Flows are sums of entries of b, so a row of zeros must be exact.
constexpr double kPlainRowFloor = std::numeric_limits<double>::min();
// A reduced cost's floor, and the gap's for each unit of flow, as a share of the prices that the
// flow pays. The simplex method ties prices within 1e-13, and the tolerance is 1e-9.
constexpr double kPriceFloor = 1e-3;
// The share of its terms by which a reduced cost is off just because the dual is in doubles.
constexpr double kDualRounding = 1e-15;

}  // namespace

void NetworkCertificate::start_rows(View<double> b) {
  shortfall_.assign(b.begin(), b.end());
  terms_.resize(b.size());
  for (int row = 0; row < length(b); ++row) terms_[row] = std::abs(b[row]);
}

void NetworkCertificate::add_to_rows(int variable, double x) {
  const Model::Ends ends = model_.ends(variable);
  if (ends.tail == ends.head) return;
  shortfall_[ends.tail] -= x;
  shortfall_[ends.head] -= ends.head_sign * x;
  terms_[ends.tail] += std::abs(x);
  terms_[ends.head] += std::abs(x);
}

double NetworkCertificate::row_residual(double floor) const {
  double worst = 0.0;
  for (int row = 0; row < length(terms_); ++row) {
    note_residual(std::abs(shortfall_[row]), terms_[row] + floor, worst);
  }
  return worst;
}

void NetworkCertificate::set_potentials(const Vector& dual) {
  potential_.assign(network_.nodes.size(), kInfinity);
  network_.for_each_row(
      [&](int node, int row, double sign) { potential_[node] = sign * dual[row]; });
}

double NetworkCertificate::reduced_cost(int variable, const Vector& dual) const {
  const Model::Ends ends = model_.ends(variable);
  return model_.cost[variable] - (dual[ends.tail] + ends.head_sign * dual[ends.head]);
}

double NetworkCertificate::cost_terms(int variable, const Vector& dual) const {
  const Model::Ends ends = model_.ends(variable);
  return std::abs(model_.cost[variable]) + std::abs(dual[ends.tail]) + std::abs(dual[ends.head]);
}

Residuals NetworkCertificate::check_plain(View<double> b, const PlainSolution& solution,
                                          View<int> support) {
  const Vector& dual = solution.dual;
  Residuals found;
  start_rows(b);
  double paid = 0.0;
  double total = 0.0;
  double dearest = reduced_.ordinary_arcs.scales.largest_profit;
  for (const int j : support) {
    const double x = solution.x[j];
    add_to_rows(j, x);
    note_residual(std::max({-x, x - model_.upper(j), 0.0}), std::abs(x), found.primal);
    paid += std::abs(model_.cost[j]) * x;
    total += x;
    dearest = std::max(dearest, std::abs(model_.cost[j]));
  }
  found.primal = std::max(found.primal, row_residual(kPlainRowFloor));

  // Potentials that the paid costs do not explain excuse nothing.
  const double limit = reduced_.ordinary_arcs.scales.potential_limit(dearest, length(b));
  const double floor = kPriceFloor * std::min(max_abs(dual) + dearest, limit);
  double largest_error = 0.0;
  const auto note_price = [&](double error, double terms) {
    note_residual(error, terms + floor, found.dual);
    largest_error = std::max(largest_error, error);
  };
  double overpaid = 0.0;
  for (const int j : support) {
    const double reduced = reduced_cost(j, dual);
    const bool is_full = solution.x[j] >= (1.0 - kPlainTolerance.primal) * model_.upper(j);
    const double error = is_full ? std::max(reduced, 0.0) : std::abs(reduced);
    const double terms = cost_terms(j, dual);
    note_price(error, terms);
    overpaid += solution.x[j] * std::max(error - kDualRounding * terms, 0.0);
  }
  // A huge flow magnifies an error that is small beside the potentials.
  note_residual(overpaid, paid + reduced_.ordinary_arcs.scales.least * total, found.gap);
  for (const Network::Capacity& capacity : network_.capacities) {
    const int j = network_.variable[capacity.arc];
    if (solution.x[j] > 0.0) continue;
    note_price(std::max(-reduced_cost(j, dual), 0.0), cost_terms(j, dual));
  }
  set_potentials(dual);
  const double* cost = network_.graph.cost().data();
  const auto cheapest = kernels().cheapest;
  for (const Run& run : network_.graph.runs()) {
    const double own = potential_[run.tail];
    const double* heads = potential_.data() + run.head;
    const double price =
        run.length == 1 ? cost[run.first] + *heads : cheapest(cost + run.first, heads, run.length);
    // |price| is no more than the cheapest arc's other two terms.
    if (!(price >= own)) note_price(own - price, std::abs(own) + std::abs(price));
  }

  // No other flow of this size saves more; nor, without profits, can any cost less than nothing.
  const bool has_profit = reduced_.ordinary_arcs.scales.largest_profit > 0.0;
  const double gap = std::min(largest_error * total, has_profit ? kInfinity : paid);
  note_residual(gap, paid + floor * total, found.gap);
  return found;
}

/// Rows, and the stationarity of the arcs without a capacity's node.
void NetworkCertificate::check_blocks(const Smoothing& smoothing, const PenalizedSolution& solution,
                                      const Mask& is_penalized, Residuals& found) {
  const Graph& graph = network_.graph;
  const Kernels& kernel = kernels();
  const bool barrier = smoothing.penalty->is_barrier();
  const double floor = reduced_.ordinary_arcs.scales.fine;
  Vector outflow(graph.nodes(), 0.0);
  Vector size(graph.nodes(), 0.0);
  alignas(64) double gathered[kBlock];
  alignas(64) double u[kBlock];
  alignas(64) double slope[kBlock];
  for (int block = 0; block < blocks_for(graph.arcs()); ++block) {
    const View<Run> runs = graph.runs_of_block(block);
    const int first = block * kBlock;
    const int count = std::min(kBlock, graph.arcs() - first);
    const int* variable = network_.variable.data() + first;
    const double* x = gathered;
    if (reduced_.are_consecutive(variable, count)) {
      x = solution.x.data() + *variable;
    } else {
      for (int k = 0; k < count; ++k)
        gathered[k] = variable[k] >= 0 ? solution.x[variable[k]] : 0.0;
    }
    const char* mask = is_penalized.empty() ? nullptr : is_penalized.data() + first;
    // The arcs of empty cells have nothing to check or to add.
    if (mask && std::count(mask, mask + count, 0) == count &&
        std::count(x, x + count, 0.0) == count)
      continue;
    for (int k = 0; k < count; ++k) u[k] = x[k] * (-1.0 / smoothing.r);
    // Outside its domain a barrier is infinitely steep, which the least double stands for.
    for (int k = 0; barrier && k < count; ++k) u[k] = std::min(u[k], -kPlainRowFloor);
    smoothing.penalty->slopes(u, count, slope);
    const Stationarity arcs{graph.cost().data() + first, x,    slope, mask,
                            smoothing.cost_scale,        floor};
    const double worst = kernel.check_arcs(runs.data(), length(runs), arcs, potential_.data(),
                                           outflow.data(), size.data());
    note_residual(worst, 1.0, found.dual);
  }
  for (const Network::Capacity& capacity : network_.capacities) {
    outflow[capacity.head] += outflow[capacity.node];
    size[capacity.head] += size[capacity.node];
  }
  network_.for_each_row([&](int node, int row, double sign) {
    shortfall_[row] -= sign * outflow[node];
    terms_[row] += size[node];
  });
}

Residuals NetworkCertificate::check_penalized(View<double> b, const Smoothing& smoothing,
                                              const PenalizedSolution& solution,
                                              const Mask& is_penalized) {
  const Vector& dual = solution.dual;
  const double floor = reduced_.ordinary_arcs.scales.fine;
  Residuals found;
  start_rows(b);
  set_potentials(dual);
  // A capacity's node gets the potential at which its slack is stationary.
  for (const Network::Capacity& capacity : network_.capacities) {
    const int j = network_.variable[capacity.arc];
    const double slack = capacity.amount - solution.x[j];
    const auto price = [&](int arc, double x) {
      return is_penalized.empty() || is_penalized[arc] ? stationary_cost(smoothing, x) : 0.0;
    };
    const bool slack_is_free = !is_penalized.empty() && !is_penalized[capacity.arc + 1];
    const Model::Ends ends = model_.ends(j);
    // Nearer the capacity, x holds too few digits of the slack, and the arc itself must serve.
    if (slack_is_free || slack < kPenalizedTolerance.primal * capacity.amount) {
      const double own = price(capacity.arc, solution.x[j]);
      potential_[capacity.node] = dual[ends.tail] - model_.cost[j] + own;
      if (slack_is_free) continue;
      const double rounding = kFlowRounding * capacity.amount;
      const double reduced = potential_[capacity.node] - dual[ends.head];
      const double error = std::max({stationary_cost(smoothing, slack + rounding) - reduced,
                                     reduced - stationary_cost(smoothing, slack - rounding), 0.0});
      note_residual(error, cost_terms(j, dual) + floor, found.dual);
    } else {
      potential_[capacity.node] = dual[ends.head] + price(capacity.arc + 1, slack);
    }
  }
  Mask without_slacks;
  if (!network_.capacities.empty()) {
    without_slacks = is_penalized;
    without_slacks.resize(network_.graph.arcs(), 1);
    for (const Network::Capacity& capacity : network_.capacities) {
      without_slacks[capacity.arc + 1] = 0;
    }
  }
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (!std::all_of(potential_.begin(), potential_.end(), is_finite)) found.dual = kInfinity;
  check_blocks(smoothing, solution, without_slacks.empty() ? is_penalized : without_slacks, found);
  // A penalty that lets x cross zero gives every row terms of about r.
  found.primal = row_residual(smoothing.penalty->is_barrier() ? kPlainRowFloor : smoothing.r);
  return found;
}

void NetworkCertificate::route_residuals(const Mask& is_penalized, Vector& x, Context& context) {
  // Where x is furthest from its bounds, a change moves the penalty's slope least.
  std::vector<std::pair<double, int>> by_room;
  for (int arc = 0; arc < network_.graph.arcs(); ++arc) {
    const int j = network_.variable[arc];
    if (j < 0 || (!is_penalized.empty() && !is_penalized[arc] && !reduced_.is_free(arc))) continue;
    by_room.emplace_back(-std::min(x[j], model_.upper(j) - x[j]), j);
  }
  std::sort(by_room.begin(), by_room.end());
  context.check();
  const int rows = length(terms_);
  DisjointSets joined(rows);
  std::vector<std::vector<int>> forest(rows);
  for (const auto& [room, j] : by_room) {
    const Model::Ends ends = model_.ends(j);
    if (joined.find(ends.tail) == joined.find(ends.head)) continue;
    joined.join(ends.tail, ends.head);
    forest[ends.tail].push_back(j);
    forest[ends.head].push_back(j);
  }

  std::vector<int> roots(rows);
  std::iota(roots.begin(), roots.end(), 0);
  std::stable_sort(roots.begin(), roots.end(), [&](int a, int b) { return terms_[a] > terms_[b]; });
  std::vector<std::pair<int, int>> order;  // each row, with its arc towards the root
  Mask reached(rows, 0);
  for (const int root : roots) {
    if (std::exchange(reached[root], 1)) continue;
    order.assign(1, {root, -1});
    for (int at = 0; at < length(order); ++at) {
      for (const int j : forest[order[at].first]) {
        const Model::Ends ends = model_.ends(j);
        const int other = ends.tail + ends.head - order[at].first;
        if (!std::exchange(reached[other], 1)) order.emplace_back(other, j);
      }
    }
    for (int at = length(order) - 1; at > 0; --at) {
      const auto [row, j] = order[at];
      const Model::Ends ends = model_.ends(j);
      const double change = shortfall_[row] * (row == ends.tail ? 1.0 : ends.head_sign);
      x[j] += change;
      add_to_rows(j, change);
    }
  }
}

}  // namespace debiaslp::detail
