#pragma once

#include "newton/network_constraints.hpp"
#include "problem/backend.hpp"
#include "problem/network/network_presolve.hpp"
#include "solver/network_simplex.hpp"

namespace debiaslp::detail {

/// An imbalance up to this share of ‖b‖₁ is rounding, as from single precision.
inline constexpr double kBalanceTolerance = 1e-6;

/// A network at one b: without its empty cells and, for a barrier, without the arcs that no
/// feasible flow uses.
class NetworkBackend final : public Backend {
 public:
  explicit NetworkBackend(const NetworkPresolve& presolve) : presolve_(presolve) {}

  void load(View<double> b, Context& context) override;
  void chain_plain_solves() override { chained_ = true; }
  void solve_plain(BarrierSolver& solver, PlainSolution& out, Context& context) override;
  StandardForm standard_form(bool barrier, Context& context) override;
  bool suits_working_set() const override { return WorkingSetSolver::suits(*graph_); }
  DenseNetwork dense_network(Context& context) override {
    run_simplex(context);
    return {graph_, simplex_.potentials()};
  }
  bool has_single_point() const override;
  void restore_unpenalized(Vector& x) override;
  std::unique_ptr<Constraints> new_constraints() const override;
  void optimal_face(BarrierSolver& solver, Vector& standard_x, Mask& support,
                    Context& context) override;
  void lift(View<double> standard_x, Vector& x) override;
  void lift_dual(View<double> standard_dual, Vector& dual) override;
  void lower_change(View<double> db, Vector& standard_db) override;
  void lift_change(View<double> standard_dx, View<double> db, Vector& dx) override;
  std::vector<int> forced_variables() const override { return forced_; }

 private:
  void merge_supplies(View<double> b, bool absolute, Vector& merged);
  template <class Keep>
  void restrict_to(const Keep& keep_arc);
  void drop_forced_arcs();
  void run_simplex(Context& context);
  /// Components of the flow's residual graph, restricted to arcs that pass the test.
  template <class Test>
  Components residual_components(const Test& test) const;
  [[noreturn]] void fail(const std::vector<int>& merged_nodes) const;

  const NetworkPresolve& presolve_;
  Vector b_;
  Vector supply_;         // of the network's nodes
  Vector merged_supply_;  // of the program's

  // The graph that is left, which is the program's own if nothing was dropped.
  const Graph* graph_ = nullptr;
  const std::vector<int>* variable_ = nullptr;
  Graph kept_graph_;
  std::vector<int> kept_variable_;
  std::vector<int> kept_nodes_;
  std::vector<int> kept_index_;  // for each of the program's nodes, or −1
  std::vector<int> forced_;
  Vector kept_supply_;
  Vector kept_dual_;

  NetworkConstraints constraints_;
  bool attached_to_whole_ = false;
  NetworkSimplex simplex_;
  bool solved_ = false;
  bool chained_ = false;
  bool tree_spans_whole_ = false;
};

}  // namespace debiaslp::detail
