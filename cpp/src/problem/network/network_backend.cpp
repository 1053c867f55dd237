#include "problem/network/network_backend.hpp"

#include "problem/network/interior_guess.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

struct NetworkBasis final : Basis {
  explicit NetworkBasis(std::shared_ptr<const NetworkSimplex::Start> given)
      : start(std::move(given)) {}
  std::shared_ptr<const NetworkSimplex::Start> start;
};

}  // namespace

std::unique_ptr<Backend> NetworkPresolve::backend() const {
  return std::make_unique<NetworkBackend>(*this);
}

NetworkBackend::NetworkBackend(const NetworkPresolve& presolve)
    : presolve_(presolve),
      reduced_(presolve.reduced()),
      network_(reduced_.network()),
      checker_(presolve.model(), reduced_),
      simplex_(network_.graph, reduced_.ordinary_arcs.scales, reduced_.feasible_dual) {}

void NetworkBackend::fail(const std::vector<int>& nodes) const {
  const Network& network = network_;
  std::vector<int> rows;
  for (const int node : nodes) {
    if (network.nodes[node].row >= 0) rows.push_back(network.nodes[node].row);
  }
  std::sort(rows.begin(), rows.end());
  const std::string where = rows.empty() ? "" : text(" at its entries ", listing(rows));
  throw InfeasibleError(
      network.is_transport()
          ? text("No plan is feasible: the pairs that cost forbids leave b unmatched", where,
                 ". Allow more pairs, or correct the marginals.")
          : text("No flow is feasible: the arcs and capacities leave b unmatched", where,
                 ". Add arcs or capacity, or correct the net flows."),
      rows);
}

/// Spreads each component's imbalance over its rows in proportion, if it is only rounding.
void NetworkBackend::balance_b() {
  const Components& components = reduced_.components;
  balances_.assign(components.count, {});
  network_.for_each_row([&](int node, int row, double sign) {
    Balance& own = balances_[components.label[node]];
    own.excess += {sign * b_[row]};
    own.total += std::abs(b_[row]);
    own.allowed +=
        kBalanceTolerance * std::abs(b_[row]) + kCancellationTolerance * presolve_.sigma[row];
  });
  for (int label = 0; label < components.count; ++label) {
    if (std::abs(balances_[label].excess.high) <= balances_[label].allowed) continue;
    std::vector<int> nodes;
    for (int node = 0; node < length(components.label); ++node) {
      if (components.label[node] == label) nodes.push_back(node);
    }
    fail(nodes);
  }
  network_.for_each_row([&](int node, int row, double sign) {
    const Balance& own = balances_[components.label[node]];
    const double share = own.excess.high / own.total;
    if (std::abs(share) > 0.25 * kFlowRounding) b_[row] -= sign * share * std::abs(b_[row]);
  });
}

void NetworkBackend::load(View<double> b, Context& /*context*/) {
  form_is_for_barrier_.reset();
  // A cold solve is a large network's dearest, so the same b keeps its solution.
  if (solved_ && !start_ && std::equal(b.begin(), b.end(), given_b_.begin(), given_b_.end()))
    return;
  solved_ = false;
  if (!start_) given_b_.assign(b.begin(), b.end());
  b_.assign(b.begin(), b.end());
  network_.for_each_row([&](int node, int row, double /*sign*/) {
    if (network_.is_transport() && b_[row] < 0.0) fail({node});
  });
  balance_b();
  supplies_.amount.assign(network_.nodes.size(), {});
  supplies_.size.assign(network_.nodes.size(), 0.0);
  network_.for_each_row([&](int node, int row, double sign) {
    supplies_.amount[node] = {sign * b_[row]};
    supplies_.size[node] = std::abs(b_[row]);
  });
  for (const Network::Capacity& capacity : network_.capacities) {
    supplies_.amount[capacity.node] = {-capacity.amount};
    supplies_.amount[capacity.head] += {capacity.amount};
  }
}

void NetworkBackend::start_from(const Basis& basis) {
  start_ = static_cast<const NetworkBasis&>(basis).start.get();
}

std::shared_ptr<const Basis> NetworkBackend::basis(Context& context) {
  require_simplex(context);
  if (basis_) return basis_;
  // A solve from a start may not keep its tree.
  if (start_) run_simplex(nullptr, context);
  basis_ = std::make_shared<NetworkBasis>(simplex_.start());
  return basis_;
}

void NetworkBackend::run_simplex(const NetworkSimplex::Start* start, Context& context) {
  solved_ = false;
  basis_.reset();
  const Vector guess = start || start_ ? Vector() : interior_guess(reduced_, supplies_, context);
  const bool feasible = simplex_.solve(supplies_, start, context, guess);
  certificate.fallbacks += simplex_.fell_back() ? 1 : 0;
  if (!feasible) fail(simplex_.stranded_nodes());
  solved_ = true;
}

void NetworkBackend::write_plain(PlainSolution& out) {
  const Model& model = presolve_.model();
  out.x.resize(network_.variables, 0.0);
  for (const int variable : support_) out.x[variable] = 0.0;
  support_.clear();
  support_.reserve(network_.nodes.size());
  out.value = 0.0;
  for (const NetworkSimplex::Flow& flow : simplex_.flows()) {
    const int variable = network_.variable[flow.arc];
    if (variable < 0) continue;
    support_.push_back(variable);
    out.x[variable] = std::min(flow.amount, model.upper(variable));
  }
  // In the order of x, so that one solution has one value whatever tree it came from.
  std::sort(support_.begin(), support_.end());
  for (const int variable : support_) out.value += model.cost[variable] * out.x[variable];
  out.dual.assign(network_.rows, 0.0);
  network_.for_each_row(
      [&](int node, int row, double sign) { out.dual[row] = sign * simplex_.potentials()[node]; });
  out.iterations = simplex_.pivots();
}

void NetworkBackend::solve_plain(BarrierSolver& /*solver*/, PlainSolution& out, Context& context) {
  require_simplex(context);
  write_plain(out);
}

bool NetworkBackend::retry_plain(int attempt, BarrierSolver& /*solver*/, PlainSolution& out,
                                 Context& context) {
  if (attempt > 1 || !start_) return false;
  run_simplex(nullptr, context);
  write_plain(out);
  return true;
}

}  // namespace debiaslp::detail
