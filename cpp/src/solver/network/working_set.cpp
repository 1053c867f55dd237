#include "solver/network/working_set.hpp"

#include "solver/network/cheapest_arcs.hpp"

namespace debiaslp::detail {
namespace {

// Below this, the dense factorization is the faster.
constexpr int kLeastArcs = 60000;
constexpr int kPerNode = 8;
constexpr int kMostRounds = 40;
constexpr int kMostSteps = 300;

}  // namespace

bool WorkingSetSolver::suits(const Graph& graph) {
  return graph.arcs() >= kLeastArcs && graph.arcs() >= 40.0 * graph.nodes();
}

/// Adds each node's arcs of least reduced cost, counting those that enter and those that leave.
/// With `only_negative`, only inactive arcs whose reduced cost is below zero count.
void WorkingSetSolver::add_cheapest(const Vector& dual, bool only_negative, Context& context) {
  const View<int> skipped = only_negative ? View<int>(indices_) : View<int>();
  for (const detail::Arc& arc : cheapest_arcs(*graph_, dual, kPerNode, whole_.fine_cost,
                                              only_negative ? 0.0 : kInfinity, skipped, context)) {
    arcs_.push_back({arc.index, arc.tail, arc.head, 0.0, 0.0});
  }
  // Of two copies, the one that is already in the iterate stays.
  std::sort(arcs_.begin(), arcs_.end(), [](const Arc& a, const Arc& b) {
    return a.index != b.index ? a.index < b.index : a.s > b.s;
  });
  const auto same = [](const Arc& a, const Arc& b) { return a.index == b.index; };
  arcs_.erase(std::unique(arcs_.begin(), arcs_.end(), same), arcs_.end());
}

/// A little inside the plain program's dual, which is near the penalized one's.
void WorkingSetSolver::start(const DenseNetwork& network, Context& context) {
  Vector& dual = point_.dual;
  dual.assign(network.plain_dual.begin(), network.plain_dual.end());
  arcs_.clear();
  add_cheapest(dual, false, context);
  Vector slack;
  Vector inner_slack;
  for (const Arc& arc : arcs_) {
    const double s = reduced_cost(arc, dual);
    if (s > 1e-6 * whole_.fine_cost) slack.push_back(s);
    inner_slack.push_back(reduced_cost(arc, whole_.interior_dual));
  }
  const double typical = median(slack, whole_.fine_cost);
  const double share = std::min(0.3, 0.5 * typical / median(inner_slack, typical));
  for (int i = 0; i < length(dual); ++i) dual[i] += share * (whole_.interior_dual[i] - dual[i]);
  double conductance = 0.0;
  for (const Arc& arc : arcs_) conductance += 1.0 / reduced_cost(arc, dual);
  point_.mu = 3.0 * sum_abs(whole_.b) / conductance;
}

StandardForm WorkingSetSolver::restricted_form(const Smoothing& smoothing) {
  indices_.clear();
  cost_.clear();
  point_.s.clear();
  point_.z.clear();
  Edges ends;
  for (const Arc& arc : arcs_) {
    indices_.push_back(arc.index);
    ends.emplace_back(arc.tail, arc.head);
    cost_.push_back(whole_.cost[arc.index]);
    point_.s.push_back(arc.s > 0.0 ? arc.s : reduced_cost(arc, point_.dual));
    point_.z.push_back(arc.s > 0.0 ? arc.z : point_.mu / point_.s.back());
  }
  inactive_.attach(*graph_, whole_, smoothing, indices_, point_.dual);
  constraints_.attach(graph_->nodes(), std::move(ends), inactive_);
  StandardForm form = whole_;
  form.a = &constraints_;
  form.cost = cost_;
  form.b = inactive_.remaining_b();
  return form;
}

bool WorkingSetSolver::solve(const DenseNetwork& network, const StandardForm& whole,
                             const Smoothing& smoothing, BarrierSolver& solver, Context& context) {
  using Outcome = BarrierSolver::Outcome;
  graph_ = network.graph;
  whole_ = whole;
  start(network, context);
  const std::int64_t last_step = solver.iterations() + kMostSteps;
  for (int round = 0; round < kMostRounds && 4 * length(arcs_) < graph_->arcs(); ++round) {
    const StandardForm form = restricted_form(smoothing);
    const int steps = static_cast<int>(last_step - solver.iterations());
    const Outcome outcome = solver.resume(form, smoothing, inactive_, steps, point_, context);
    if (outcome == Outcome::kFailed) return false;
    if (outcome == Outcome::kConverged) {
      x_.resize(graph_->arcs());
      inactive_.expand(solver.dual(), x_.data(), context);
      for (int j = 0; j < length(indices_); ++j) x_[indices_[j]] = solver.x()[j];
      return true;
    }
    for (int j = 0; j < length(arcs_); ++j) {
      arcs_[j].s = point_.s[j];
      arcs_[j].z = point_.z[j];
    }
    // The arcs about to matter are those that more of the same movement would make negative.
    Vector beyond = solver.dual();
    for (int i = 0; i < length(beyond); ++i) {
      beyond[i] += beyond[i] - inactive_.reference()[i];
    }
    add_cheapest(beyond, true, context);
  }
  return false;
}

Vector WorkingSetSolver::d(BarrierSolver& solver) const {
  Vector weights(inactive_.d().begin(), inactive_.d().end());
  for (int j = 0; j < length(indices_); ++j) weights[indices_[j]] = solver.d()[j];
  return weights;
}

}  // namespace debiaslp::detail
