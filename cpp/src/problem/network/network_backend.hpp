#pragma once

#include "newton/network_constraints.hpp"
#include "problem/backend.hpp"
#include "problem/network/network_certificate.hpp"
#include "problem/network/network_presolve.hpp"

namespace debiaslp::detail {

/// A network at one b. The simplex method solves it as the user gave it. The standard form lacks
/// its free cycles, its empty cells and, for a barrier, the arcs that no feasible flow uses.
class NetworkBackend final : public Backend {
 public:
  explicit NetworkBackend(const NetworkPresolve& presolve);

  // network_backend.cpp
  void load(View<double> b, Context& context) override;
  void start_from(const Basis& basis) override;
  std::shared_ptr<const Basis> basis(Context& context) override;
  void solve_plain(BarrierSolver& solver, PlainSolution& out, Context& context) override;
  bool retry_plain(int attempt, BarrierSolver& solver, PlainSolution& out,
                   Context& context) override;
  Residuals check_plain(const PlainSolution& solution) override {
    return checker_.check_plain(b_, solution, support_);
  }
  Residuals check_penalized(const Smoothing& smoothing,
                            const PenalizedSolution& solution) override {
    return checker_.check_penalized(b_, smoothing, solution, is_in_form_);
  }
  bool refine_penalized(const Smoothing& /*smoothing*/, PenalizedSolution& solution,
                        Context& context) override {
    checker_.route_residuals(is_in_form_, solution.x, context);
    return true;
  }

  // start_flows.cpp
  bool follow_start(View<double> b, SparseVector& x) override;

  // network_form.cpp
  StandardForm standard_form(bool barrier, Context& context) override;
  WorkingSetUse working_set_use() const override { return WorkingSetSolver::use_for(*graph_); }
  DenseNetwork dense_network(Context& context) override;
  bool has_single_point() const override;
  std::unique_ptr<Constraints> new_constraints() const override;
  void optimal_face(BarrierSolver& solver, Vector& standard_x, Mask& support,
                    Context& context) override;
  std::vector<int> forced_variables() const override { return forced_; }
  void lift(View<double> standard_x, Vector& x) override { lift_change(standard_x, b_, x); }
  void lift_dual(View<double> standard_dual, Vector& dual) override;
  void restore_unpenalized(Vector& x) override { reduced_.route_free_arcs(b_, x); }
  void lower_change(View<double> db, Vector& standard_db) override;
  void lift_change(View<double> standard_dx, View<double> db, Vector& dx) override;

 private:
  /// Of one component.
  struct Balance {
    Wide excess;
    double total = 0.0;
    double allowed = 0.0;
  };

  struct Subtree {
    double supply;
    double size;  // of that sum's terms
  };

  void balance_b();
  void run_simplex(const NetworkSimplex::Start* start, Context& context);
  void require_simplex(Context& context) {
    if (!solved_) run_simplex(start_, context);
  }
  void write_plain(PlainSolution& out);
  [[noreturn]] void fail(const std::vector<int>& nodes) const;

  void build_form(bool barrier, Context& context);
  bool keep_nodes();
  template <class Keep>
  void keep_arcs(const Keep& keep);
  /// Components of the flow's residual graph, with the network's arcs that pass the test.
  template <class Test>
  Components residual_components(const Test& test) const;

  const NetworkPresolve& presolve_;
  const ReducedNetwork& reduced_;
  const Network& network_;
  NetworkCertificate checker_;
  Vector given_b_;
  Vector b_;  // with its imbalance spread out
  std::vector<Balance> balances_;
  Supplies supplies_;

  NetworkSimplex simplex_;
  const NetworkSimplex::Start* start_ = nullptr;
  std::vector<Subtree> subtrees_;  // of the start's tree
  bool solved_ = false;
  std::shared_ptr<const Basis> basis_;  // of the last solve, once it was asked for
  std::vector<int> support_;            // of the last plain solution

  // The standard form. Its graph is the reduced network's own if nothing was dropped.
  std::optional<bool> form_is_for_barrier_;
  const Graph* graph_ = nullptr;
  const ReducedNetwork::Pricing* pricing_ = nullptr;
  Graph kept_graph_;
  const std::vector<int>* variable_ = nullptr;
  std::vector<int> kept_variable_;
  Mask is_in_form_;  // for each of the network's arcs; empty if all are
  std::vector<int> kept_nodes_;
  std::vector<int> kept_index_;  // for each of the merged nodes, or −1
  std::vector<int> forced_;
  Vector kept_supply_;
  Vector kept_dual_;
  Vector kept_potential_;
  std::optional<Components> form_components_;
  NetworkConstraints constraints_;
  bool attached_to_whole_ = false;
};

}  // namespace debiaslp::detail
