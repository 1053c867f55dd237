#pragma once

#include <memory>

#include "solver/network/cheapest_arcs.hpp"
#include "solver/network/cost_scales.hpp"
#include "support/wide.hpp"

namespace debiaslp::detail {

/// Outflow − inflow at each node.
struct Supplies {
  /// Wide, because capacities may add to it numbers that cancel again.
  std::vector<Wide> amount;
  /// The size of the entries of b behind it, against which its rounding is measured.
  Vector size;

  /// For a graph without capacities.
  void assign(View<double> b) {
    amount.resize(b.size());
    size.resize(b.size());
    for (int node = 0; node < length(b); ++node) {
      amount[node] = {b[node]};
      size[node] = std::abs(b[node]);
    }
  }
};

/// The network simplex method, for uncapacitated graphs without negative cycles.
///
/// It prices a short list of arcs, and then all of them. Prices within rounding of each other
/// count as tied, so the same vertex comes out in any unit of cost. Each node's flows are exact
/// to the rounding of its own supply, however large the other supplies are.
class NetworkSimplex {
 public:
  struct Flow {
    int arc;
    int tail;
    int head;
    double amount;
  };

  /// An optimal tree. It stays dual feasible when the supplies change.
  struct Start {
    SpanningTree tree;
    ShortList short_list;
  };

  /// The arguments must outlive it. `feasible_dual` has no negative reduced cost.
  NetworkSimplex(const Graph& graph, const CostScales& scales, View<double> feasible_dual);

  /// By the primal method from nothing, or by the dual method from `start`. False if no flow has
  /// these supplies.
  bool solve(const Supplies& supplies, const Start* start, Context& context);

  /// The arcs with positive flow.
  const std::vector<Flow>& flows() const { return flows_; }
  /// λ with c − (λ_tail − λ_head) ≥ 0.
  View<double> potentials() const { return {tree_.potential().data(), supply_count()}; }
  /// True if the arc's reduced cost is zero, up to rounding.
  bool is_tight(int arc, int tail, int head) const;
  Start start(Context& context) const;
  /// After a failure: nodes with a supply that no arc takes away, or a demand that none reaches.
  const std::vector<int>& stranded_nodes() const { return stranded_; }
  int pivots() const { return pivots_; }
  /// True if the last solve had to give up its start.
  bool fell_back() const { return fell_back_; }

 private:
  enum class Status : std::uint8_t { kDone, kInfeasible, kStalled };

  std::size_t supply_count() const { return graph_.nodes(); }
  double reduced_cost(const Arc& arc) const {
    return std::abs(arc.cost) < ordinary_price_ ? tree_.reduced_cost(arc)
                                                : tree_.exact_reduced_cost(arc);
  }
  /// Within this of each other, an arc's reduced costs are tied.
  double margin(const Arc& arc) const;
  bool count_pivot(Context& context);
  std::vector<Arc> short_arcs(View<double> potential, Context& context) const;
  Status solve_cold(Context& context);
  Status finish(Context& context);
  bool detach_prohibitive_arcs();

  // primal_simplex.cpp
  Status primal_phase(bool list_is_priced, Context& context);
  bool price_list(Arc& entering);
  bool price_all();
  void primal_pivot(const Arc& entering);

  // dual_simplex.cpp
  Status dual_phase(double tolerance, Context& context);
  double infeasibility(int node) const;
  Status dual_pivot(int leaving);
  Arc cheapest_listed_crossing(View<int> side, bool outwards);
  Arc cheapest_crossing(View<int> side, bool outwards);

  // tree_flows.cpp
  /// Sets the tree's flows from the supplies, and returns the largest infeasibility.
  double set_flows();
  void order_towards_heaviest();

  const Graph& graph_;
  CostScales scales_;
  double ordinary_price_;  // the most that a path of typical arcs costs
  double tied_potential_;  // the largest whose rounding may count as a tie
  View<double> feasible_dual_;
  const Supplies* supplies_ = nullptr;
  SpanningTree tree_;
  std::vector<Flow> flows_;
  std::vector<int> stranded_;
  int pivots_ = 0;
  int most_pivots_ = 0;
  bool fell_back_ = false;

  const ShortList* short_list_ = nullptr;
  std::unique_ptr<ShortList> own_short_list_;
  std::vector<Arc> priced_;  // by the primal method: the short list, and arcs found since
  int next_priced_ = 0;
  std::vector<std::pair<double, int>> infeasible_;
  std::vector<Arc> crossings_;  // found beyond the short list, in this solve
  Vector saved_potential_;
  Mask forgiven_;  // tops of trees whose imbalance has nowhere to go, and is next to rounding

  /// A node's place in its tree, as seen from the tree's heaviest node.
  struct Step {
    int node;
    int towards;  // −1 at the heaviest node
    int holder;   // the one of the two whose Node holds their arc; at the heaviest node, the top
  };
  std::vector<Step> steps_;
  std::vector<Wide> net_;
  Vector mass_;
  Vector excess_share_;
  Mask marked_;
};

/// Below this share of the supplies that meet in it, a flow is only their rounding.
inline constexpr double kFlowRounding = 4e-15;
/// As such a share: a shortfall that data written to ten digits can have.
inline constexpr double kForgivenShortfall = 1e-10;
/// As a share of the costs and potentials behind them: prices this close are tied.
inline constexpr double kPriceRounding = 1e-13;

}  // namespace debiaslp::detail
