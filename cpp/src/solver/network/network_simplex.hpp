#pragma once

#include <memory>

#include "solver/network/cost_scales.hpp"
#include "solver/network/near_tight_arcs.hpp"
#include "solver/network/short_list.hpp"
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

  struct Contraction;

  /// An optimal tree. It stays dual feasible when the supplies change.
  struct Start {
    Start(SpanningTree given, const Graph& graph, double fine_cost)
        : tree(std::move(given)), short_lists(graph, tree.potential(), fine_cost) {}

    SpanningTree tree;
    std::vector<int> preorder;  // from the root
    ShortLists short_lists;
    bool has_narrow_cuts = false;
    std::shared_ptr<const Contraction> contraction;  // null if it would not pay
  };

  /// What the last solve made use of.
  struct Shortcuts {
    int near_tight_pivots = 0;
    int cluster_pivots = 0;
    int contractions = 0;  // one within the other
    int cells_set_aside = 0;
    bool long_list = false;
  };

  /// The arguments must outlive it. `feasible_dual` has no negative reduced cost.
  NetworkSimplex(const Graph& graph, const CostScales& scales, View<double> feasible_dual);

  /// By the primal method from nothing, or by the dual method from `start`. False if no flow has
  /// these supplies. Without a start, `guess` may give each arc a weight, and the heaviest make up
  /// the first tree.
  bool solve(const Supplies& supplies, const Start* start, Context& context,
             View<double> guess = {});

  /// The arcs with positive flow.
  const std::vector<Flow>& flows() const { return flows_; }
  /// λ with c − (λ_tail − λ_head) ≥ 0.
  View<double> potentials() const { return {tree_.potential().data(), supply_count()}; }
  /// True if the arc's reduced cost is zero, up to rounding.
  bool is_tight(int arc, int tail, int head) const;
  /// After a solve without a start. The graph must outlive it.
  std::shared_ptr<const Start> start() const;
  /// After a failure: nodes with a supply that no arc takes away, or a demand that none reaches.
  const std::vector<int>& stranded_nodes() const { return stranded_; }
  int pivots() const { return pivots_; }
  const Shortcuts& shortcuts() const { return shortcuts_; }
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
  void use_own_short_list(std::vector<Arc> arcs);
  Status solve_warm(const Start& start, Context& context);
  Status solve_from_guess(View<double> guess, Context& context);
  void forget_start();
  Status solve_cold(Context& context);
  Status finish_unpriced(Context& context);
  Status finish(double worst, Context& context);
  bool detach_prohibitive_arcs();
  void release_scratch();

  // primal_simplex.cpp
  Status primal_phase(bool list_is_priced, Context& context);
  bool price_list(Arc& entering);
  bool price_all();
  void choose_priced(double limit);
  void primal_pivot(const Arc& entering);

  // dual_simplex.cpp
  Status dual_phase(double tolerance, Context& context);
  double infeasibility(int node) const;
  std::uint64_t leaving_key(int node, double tolerance) const;
  Status dual_sweep(std::uint64_t least, double tolerance, Context& context);
  bool move_top_below(int node, double tolerance);
  Status dual_pivot(int leaving);
  Arc cheapest_kept_crossing(bool outwards) const;
  Arc cheapest_crossing(View<int> side, bool outwards);

  // contraction.cpp
  std::shared_ptr<const Contraction> contract(SpanningTree& tree) const;
  /// Keeps the arcs above the nodes of most firmness.
  std::shared_ptr<const Contraction> contract(SpanningTree& tree, const Vector& firmness) const;
  bool solve_clusters(const Contraction& contraction, Context& context);

  // crossover.cpp
  void grow_heaviest_tree(View<double> weight);

  // empty_cells.cpp
  void set_empty_cells_aside();
  void drop_arcs_of_cells_aside();
  void bring_empty_cells_back();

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
  Shortcuts shortcuts_;
  std::vector<int> cells_aside_;
  int most_pivots_ = 0;
  bool fell_back_ = false;

  const ShortList* short_list_ = nullptr;
  std::unique_ptr<ShortList> own_short_list_;
  std::vector<Arc> found_;   // by the primal method, beyond the short list
  std::vector<Arc> priced_;  // the part of both that is nearly tight
  int next_priced_ = 0;
  double violation_ = 0.0;                 // the mean of the latest negative reduced costs, negated
  std::vector<std::uint64_t> infeasible_;  // a heap of nodes by steepness; some entries are stale
  NearTightArcs near_tight_;
  bool has_narrow_cuts_ = false;
  double price_tie_ = 0.0;  // of the dual method
  SpanningTree::Shift shift_ = SpanningTree::Shift::kExact;
  std::vector<Arc> crossings_;  // found beyond the short list, in this solve
  CutSearch cut_search_;
  Vector head_potential_;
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
