#pragma once

#include "newton/working_set_constraints.hpp"
#include "solver/barrier.hpp"
#include "solver/network/inactive_arcs.hpp"

namespace debiaslp::detail {

/// A large dense network, with the dual of its plain program.
struct DenseNetwork {
  const Graph* graph;
  View<double> plain_dual;
};

/// On trial, replicates use a working set if it served the estimate well.
enum class WorkingSetUse : std::uint8_t { kNever, kOnTrial, kAlways };

/// Runs the barrier method on the few arcs with small reduced costs. Every step accounts for all
/// the other arcs exactly, so the answer is that of the whole program, to the same tolerances.
/// Only the Newton system is approximate, and it is sparse.
class WorkingSetSolver {
 public:
  static WorkingSetUse use_for(const Graph& graph);
  /// Solves, and says whether that took less work than the whole program would from a warm start.
  bool passes_trial(const DenseNetwork& network, const StandardForm& whole,
                    const Smoothing& smoothing, BarrierSolver& solver, Context& context);

  /// False if it made too little progress; the caller then solves the whole program.
  bool solve(const DenseNetwork& network, const StandardForm& whole, const Smoothing& smoothing,
             BarrierSolver& solver, Context& context);
  /// The next solve, which must be for the same network and b, keeps the last one's arcs and
  /// starts from a point on its way. The last one must have succeeded.
  void continue_from_waypoint() { continues_ = true; }

  /// How far the last start went from the plain dual towards the interior one; 0 before the first.
  double start_share() const { return start_share_; }
  /// Later solves take this share and do not measure their own, unless it is 0.
  void fix_start_share(double share) {
    start_share_ = share;
    is_share_fixed_ = share > 0.0;
  }

  const Buffer& x() const { return x_; }
  /// As BarrierSolver::d, for every arc. `solver` must still hold the last solution.
  Vector d(BarrierSolver& solver, Context& context);

 private:
  struct Arc {
    int index;
    int tail;
    int head;
    double s;  // 0 until it has a place in the iterate
    double z;
  };

  void add_cheapest(View<double> dual, bool only_negative, Context& context);
  double measure_start_share(View<double> plain_dual, Context& context);
  void start(const DenseNetwork& network, Context& context);
  void return_to_waypoint();
  void grow(const Vector& reached_dual, double ahead, Context& context);
  void move_towards(BarrierSolver& solver);
  StandardForm restricted_form(const Smoothing& smoothing, Context& context);
  double reduced_cost(const Arc& arc, View<double> dual) const {
    return whole_.cost[arc.index] - (dual[arc.tail] - dual[arc.head]);
  }

  const Graph* graph_ = nullptr;
  StandardForm whole_;
  std::vector<Arc> arcs_;  // ascending
  std::vector<int> indices_;
  Vector cost_;
  WarmStart point_;
  WorkingSetConstraints constraints_;
  InactiveArcs inactive_;
  bool is_attached_ = false;  // constraints_, to arcs_
  bool continues_ = false;
  double start_share_ = 0.0;
  bool is_share_fixed_ = false;
  WarmStart waypoint_;  // its z is 0 for the arcs added since
  Buffer x_;
};

}  // namespace debiaslp::detail
