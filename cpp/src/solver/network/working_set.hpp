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

/// Runs the barrier method on the few arcs with small reduced costs. Every step accounts for all
/// the other arcs exactly, so the answer is that of the whole program, to the same tolerances.
/// Only the Newton system is approximate, and it is sparse.
class WorkingSetSolver {
 public:
  static bool suits(const Graph& graph);

  /// False if it made too little progress; the caller then solves the whole program.
  bool solve(const DenseNetwork& network, const StandardForm& whole, const Smoothing& smoothing,
             BarrierSolver& solver, Context& context);

  const Buffer& x() const { return x_; }
  /// As BarrierSolver::d, for every arc. `solver` must still hold the last solution.
  Vector d(BarrierSolver& solver) const;

 private:
  struct Arc {
    int index;
    int tail;
    int head;
    double s;  // 0 until it has a place in the iterate
    double z;
  };

  void add_cheapest(const Vector& dual, bool only_negative, Context& context);
  void start(const DenseNetwork& network, Context& context);
  StandardForm restricted_form(const Smoothing& smoothing);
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
  Buffer x_;
};

}  // namespace debiaslp::detail
