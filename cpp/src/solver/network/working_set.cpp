#include "solver/network/working_set.hpp"

#include <tuple>
#include <utility>

#include "solver/network/cheapest_arcs.hpp"

namespace debiaslp::detail {
namespace {

// From this many arcs a working set is faster even where many nearly tie, and below the second
// number the dense factorization always is.
constexpr int kLargeNetwork = 60000;
constexpr int kSmallNetwork = 8000;
constexpr double kLeastArcsPerNode = 40.0;
// A trial's steps times its arcs, over the network's arcs, at which a replicate takes as long
// either way. Under log the whole program needs half the steps, and each is cheaper.
constexpr double kEvenWork = 2.0;
constexpr double kEvenLogWork = 0.4;
// The arcs that each node adds in a round.
constexpr int kPerNode = 6;
constexpr int kMostRounds = 40;
constexpr int kMostSteps = 300;
// The start lifts the reduced costs by this multiple of their median. Where many arcs nearly tie,
// as under a distance, a shallower start makes every step short.
constexpr double kStartDepth = 2.0;
// In a flow, a chain of short arcs nearly ties with each long one.
constexpr double kFlowStartDepth = 4.0;
// It goes at most this share of the way to the interior dual, which knows nothing of b.
constexpr double kMostStartShare = 0.6;
// The start's flows, as a multiple of b: too large costs less than too small.
constexpr double kStartFlow = 3.0;
// The solve at r/2 starts where z s was last this multiple of r. Halving r moves the flow of every
// inactive arc, and a later point leaves the working arcs no room to take that up.
// A large network has more such arcs.
constexpr double kWaypointGapOfLarge = 300.0;
constexpr double kWaypointGapOfSmall = 30.0;
// A round looks ahead by a share of the dual's last move. A small share keeps the set sparse, so
// it starts small, and reaches 1 only where many rounds are needed.
constexpr double kFirstLookAhead = 0.5;
constexpr double kLookAheadPerRound = 0.1;
// The most that a shortened step takes off the reduced cost of an arc that has just been added.
constexpr double kMostFall = 0.8;

/// Passes updates on, and keeps the last accepted point whose μ is above `least_mu`.
class WaypointKeeper final : public Background {
 public:
  WaypointKeeper(Background& arcs, const WarmStart& point, double least_mu, WarmStart& waypoint)
      : arcs_(arcs), point_(point), least_mu_(least_mu), waypoint_(waypoint) {}

  bool update(const Vector& dual, Context& context) override {
    const bool follows = arcs_.update(dual, context);
    if (follows && point_.mu >= least_mu_) waypoint_ = point_;
    return follows;
  }
  int steps_per_update() const override { return arcs_.steps_per_update(); }

 private:
  Background& arcs_;
  const WarmStart& point_;
  double least_mu_;
  WarmStart& waypoint_;
};

}  // namespace

WorkingSetUse WorkingSetSolver::use_for(const Graph& graph) {
  if (graph.arcs() < std::max<double>(kSmallNetwork, kLeastArcsPerNode * graph.nodes())) {
    return WorkingSetUse::kNever;
  }
  return graph.arcs() < kLargeNetwork ? WorkingSetUse::kOnTrial : WorkingSetUse::kAlways;
}

bool WorkingSetSolver::passes_trial(const DenseNetwork& network, const StandardForm& whole,
                                    const Smoothing& smoothing, BarrierSolver& solver,
                                    Context& context) {
  const std::int64_t before = solver.iterations();
  if (!solve(network, whole, smoothing, solver, context)) return false;
  const double work = static_cast<double>(solver.iterations() - before) * length(arcs_);
  return work <= (smoothing.penalty->is_logarithm() ? kEvenLogWork : kEvenWork) * graph_->arcs();
}

/// Adds each node's arcs of least reduced cost, counting those that enter and those that leave.
/// With `only_negative`, only inactive arcs whose reduced cost is below zero count. Without, the
/// set must be empty.
void WorkingSetSolver::add_cheapest(View<double> dual, bool only_negative, Context& context) {
  const int known = length(arcs_);
  const View<int> skipped = only_negative ? View<int>(indices_) : View<int>();
  for (const detail::Arc& arc : cheapest_arcs(*graph_, dual, kPerNode, whole_.fine_cost,
                                              only_negative ? 0.0 : kInfinity, skipped, context)) {
    arcs_.push_back({arc.index, arc.tail, arc.head, 0.0, 0.0});
  }
  is_attached_ = false;
  std::inplace_merge(arcs_.begin(), arcs_.begin() + known, arcs_.end(),
                     [](const Arc& a, const Arc& b) { return a.index < b.index; });
}

double WorkingSetSolver::measure_start_share(View<double> plain_dual, Context& context) {
  arcs_.clear();
  add_cheapest(plain_dual, false, context);
  Vector slack;
  Vector inner_slack;
  for (const Arc& arc : arcs_) {
    const double s = reduced_cost(arc, plain_dual);
    if (s > 1e-6 * whole_.fine_cost) slack.push_back(s);
    inner_slack.push_back(reduced_cost(arc, whole_.interior_dual));
  }
  const double typical = median(slack, whole_.fine_cost);
  const double depth = graph_->tails() > 0 ? kStartDepth : kFlowStartDepth;
  return std::min(kMostStartShare, depth * typical / median(inner_slack, typical));
}

/// A little inside the plain program's dual, which is near the penalized one's.
void WorkingSetSolver::start(const DenseNetwork& network, Context& context) {
  if (!is_share_fixed_) start_share_ = measure_start_share(network.plain_dual, context);
  Vector& dual = point_.dual;
  dual.assign(network.plain_dual.begin(), network.plain_dual.end());
  for (int i = 0; i < length(dual); ++i)
    dual[i] += start_share_ * (whole_.interior_dual[i] - dual[i]);
  arcs_.clear();
  add_cheapest(dual, false, context);
  inactive_.forget();
  constraints_.forget();
  double conductance = 0.0;
  for (const Arc& arc : arcs_) conductance += 1.0 / reduced_cost(arc, dual);
  point_.mu = kStartFlow * sum_abs(whole_.b) / conductance;
}

StandardForm WorkingSetSolver::restricted_form(const Smoothing& smoothing, Context& context) {
  const bool same_arcs = std::exchange(is_attached_, true);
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
  if (!same_arcs) constraints_.attach(graph_->nodes(), std::move(ends), inactive_, context);
  StandardForm form = whole_;
  form.a = &constraints_;
  form.cost = cost_;
  form.b = inactive_.remaining_b();
  return form;
}

void WorkingSetSolver::return_to_waypoint() {
  point_ = waypoint_;
  for (int j = 0; j < length(arcs_); ++j) {
    arcs_[j].z = waypoint_.z[j];
    arcs_[j].s = arcs_[j].z > 0.0 ? reduced_cost(arcs_[j], point_.dual) : 0.0;
  }
}

/// The arcs about to matter are those that more of the same movement would make negative.
void WorkingSetSolver::grow(const Vector& reached_dual, double ahead, Context& context) {
  for (int j = 0; j < length(arcs_); ++j) {
    arcs_[j].s = point_.s[j];
    arcs_[j].z = point_.z[j];
  }
  Vector beyond = reached_dual;
  for (int i = 0; i < length(beyond); ++i)
    beyond[i] += ahead * (beyond[i] - inactive_.reference()[i]);
  add_cheapest(beyond, true, context);
  Vector z(arcs_.size(), 0.0);
  for (int j = 0, old = 0; j < length(arcs_); ++j) {
    if (arcs_[j].s > 0.0) z[j] = waypoint_.z[old++];
  }
  waypoint_.z = std::move(z);
}

/// Keeps as much of the steps that outgrew the set as the added arcs allow.
void WorkingSetSolver::move_towards(BarrierSolver& solver) {
  double share = 1.0;
  for (const Arc& arc : arcs_) {
    if (arc.s > 0.0) continue;
    const double before = reduced_cost(arc, point_.dual);
    const double fall = before - reduced_cost(arc, solver.dual());
    if (share * fall > kMostFall * before) share = kMostFall * before / fall;
  }
  const auto move = [share](double& value, double to) { value += share * (to - value); };
  for (int i = 0; i < length(point_.dual); ++i) move(point_.dual[i], solver.dual()[i]);
  double gap = 0.0;
  int old = 0;
  for (Arc& arc : arcs_) {
    if (arc.s == 0.0) continue;
    move(arc.s, solver.s()[old]);
    move(arc.z, solver.z()[old++]);
    gap += arc.s * arc.z;
  }
  point_.mu = gap / old;
}

bool WorkingSetSolver::solve(const DenseNetwork& network, const StandardForm& whole,
                             const Smoothing& smoothing, BarrierSolver& solver, Context& context) {
  using Outcome = BarrierSolver::Outcome;
  graph_ = network.graph;
  whole_ = whole;
  if (std::exchange(continues_, false)) {
    return_to_waypoint();
  } else {
    start(network, context);
  }
  const double gap = graph_->arcs() < kLargeNetwork ? kWaypointGapOfSmall : kWaypointGapOfLarge;
  const double waypoint_mu = std::min(point_.mu, gap * smoothing.r * whole.fine_cost);
  WaypointKeeper background(inactive_, point_, waypoint_mu, waypoint_);
  const std::int64_t last_step = solver.iterations() + kMostSteps;
  const auto resume = [&] {
    const StandardForm form = restricted_form(smoothing, context);
    const int steps = static_cast<int>(last_step - solver.iterations());
    return solver.resume(form, smoothing, background, steps, point_, context);
  };
  Outcome outcome = resume();
  for (int round = 1; outcome == Outcome::kOutgrown; ++round) {
    grow(solver.dual(), std::min(kFirstLookAhead + kLookAheadPerRound * (round - 1), 1.0), context);
    if (round == kMostRounds || 4 * length(arcs_) >= graph_->arcs()) return false;
    auto accepted = std::make_pair(arcs_, point_);
    const std::int64_t steps_before = solver.iterations();
    move_towards(solver);
    outcome = resume();
    // The move has made an arc negative that is still outside the set.
    if (outcome == Outcome::kFailed && solver.iterations() == steps_before) {
      std::tie(arcs_, point_) = std::move(accepted);
      outcome = resume();
    }
  }
  if (outcome == Outcome::kFailed) return false;
  x_.resize(graph_->arcs());
  inactive_.expand(solver.dual(), x_.data(), context);
  for (int j = 0; j < length(indices_); ++j) x_[indices_[j]] = solver.x()[j];
  return true;
}

Vector WorkingSetSolver::d(BarrierSolver& solver, Context& context) {
  Vector weights = inactive_.weights(solver.dual(), context);
  for (int j = 0; j < length(indices_); ++j) weights[indices_[j]] = solver.d()[j];
  return weights;
}

}  // namespace debiaslp::detail
