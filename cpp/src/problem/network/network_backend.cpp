#include "problem/network/network_backend.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

/// Spreads each component's imbalance over its nodes, in proportion to `size`. Returns the nodes
/// of the first component whose imbalance is more than rounding.
std::vector<int> balance(const Components& components, const Vector& size, Vector& supply) {
  Vector excess(components.count, 0.0);
  Vector total(components.count, 0.0);
  for (int node = 0; node < length(supply); ++node) {
    excess[components.label[node]] += supply[node];
    total[components.label[node]] += size[node];
  }
  const double noise = 1e-14 * sum_abs(supply);
  std::vector<int> unbalanced;
  for (int node = 0; node < length(supply); ++node) {
    const int label = components.label[node];
    if (std::abs(excess[label]) > kBalanceTolerance * total[label] + noise) {
      if (unbalanced.empty() || components.label[unbalanced[0]] == label)
        unbalanced.push_back(node);
    } else if (total[label] > 0.0) {
      supply[node] -= excess[label] * (size[node] / total[label]);
    }
  }
  return unbalanced;
}

}  // namespace

void NetworkBackend::fail(const std::vector<int>& merged_nodes) const {
  const Network& network = presolve_.network();
  Mask at_fault(presolve_.graph().nodes(), 0);
  for (const int node : merged_nodes) at_fault[node] = 1;
  std::vector<int> rows;
  for (int node = 0; node < length(network.nodes); ++node) {
    if (at_fault[presolve_.group()[node]] && network.nodes[node].row >= 0) {
      rows.push_back(network.nodes[node].row);
    }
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

void NetworkBackend::merge_supplies(View<double> b, bool absolute, Vector& merged) {
  presolve_.supplies(b, absolute, supply_);
  merged.assign(presolve_.graph().nodes(), 0.0);
  for (int node = 0; node < length(supply_); ++node)
    merged[presolve_.group()[node]] += supply_[node];
}

void NetworkBackend::load(View<double> b, Context& /*context*/) {
  const Graph& whole = presolve_.graph();
  b_.assign(b.begin(), b.end());
  presolve_.supplies(b, false, supply_);
  Vector& size = kept_supply_;
  size.assign(whole.nodes(), 0.0);
  for (int node = 0; node < length(supply_); ++node) {
    size[presolve_.group()[node]] += std::abs(supply_[node]);
  }
  merge_supplies(b, true, merged_supply_);
  if (const auto nodes = balance(presolve_.components, size, merged_supply_); !nodes.empty()) {
    fail(nodes);
  }

  kept_nodes_.clear();
  kept_index_.assign(whole.nodes(), -1);
  for (int node = 0; node < whole.nodes(); ++node) {
    if (whole.tails() > 0) {
      const double mass = node < whole.tails() ? merged_supply_[node] : -merged_supply_[node];
      if (mass < 0.0) fail({node});
      if (mass == 0.0) continue;
    }
    kept_index_[node] = length(kept_nodes_);
    kept_nodes_.push_back(node);
  }
  kept_supply_.clear();
  kept_dual_.clear();
  for (const int node : kept_nodes_) {
    kept_supply_.push_back(merged_supply_[node]);
    kept_dual_.push_back(presolve_.interior_dual[node]);
  }
  graph_ = &whole;
  variable_ = &presolve_.variable();
  if (length(kept_nodes_) < whole.nodes()) restrict_to([](int, int, int) { return true; });
  forced_.clear();
  solved_ = false;
}

/// Keeps the arcs between kept nodes for which keep_arc(index in x, tail, head) holds.
template <class Keep>
void NetworkBackend::restrict_to(const Keep& keep_arc) {
  const Graph& whole = presolve_.graph();
  const auto tails = std::lower_bound(kept_nodes_.begin(), kept_nodes_.end(), whole.tails());
  kept_graph_.reset(length(kept_nodes_), static_cast<int>(tails - kept_nodes_.begin()));
  kept_variable_.clear();
  const std::vector<int>& variable = presolve_.variable();
  for (const Run& run : whole.runs()) {
    const int tail = kept_index_[run.tail];
    for (int k = 0; k < run.length && tail >= 0; ++k) {
      const int head = kept_index_[run.head + k];
      if (head < 0 || !keep_arc(variable[run.first + k], tail, head)) continue;
      kept_graph_.add_arc(tail, head, whole.cost()[run.first + k]);
      kept_variable_.push_back(variable[run.first + k]);
    }
  }
  graph_ = &kept_graph_;
  variable_ = &kept_variable_;
}

void NetworkBackend::run_simplex(Context& context) {
  if (solved_) return;
  const bool whole = graph_ != &kept_graph_;
  const bool resume = std::exchange(tree_spans_whole_, whole) && whole && chained_;
  if (!simplex_.solve(*graph_, kept_supply_, presolve_.scales.fine, resume, context)) {
    std::vector<int> nodes = simplex_.stranded_nodes();
    for (int& node : nodes) node = kept_nodes_[node];
    fail(nodes);
  }
  solved_ = true;
}

void NetworkBackend::solve_plain(BarrierSolver& /*solver*/, PlainSolution& out, Context& context) {
  run_simplex(context);
  out.x.assign(presolve_.network().variables, 0.0);
  for (const NetworkSimplex::Flow& flow : simplex_.flows()) {
    if (const int variable = (*variable_)[flow.arc]; variable >= 0) out.x[variable] = flow.amount;
  }
  restore_unpenalized(out.x);
  lift_dual(simplex_.potentials(), out.dual);
  out.value = presolve_.model().value(out.x);
  out.iterations = simplex_.pivots();
}

template <class Test>
Components NetworkBackend::residual_components(const Test& test) const {
  Edges edges;
  graph_->for_each_arc([&](int arc, int tail, int head) {
    if (test(arc, tail, head)) edges.emplace_back(tail, head);
  });
  for (const NetworkSimplex::Flow& flow : simplex_.flows())
    edges.emplace_back(flow.head, flow.tail);
  return strong_components(graph_->nodes(), edges);
}

// An arc can carry flow exactly if it lies on a cycle of the residual graph.
void NetworkBackend::drop_forced_arcs() {
  const Components cycles = residual_components([](int, int, int) { return true; });
  bool any_forced = false;
  graph_->for_each_arc([&](int /*arc*/, int tail, int head) {
    any_forced = any_forced || cycles.label[tail] != cycles.label[head];
  });
  if (!any_forced) return;
  restrict_to([&](int variable, int tail, int head) {
    const bool usable = cycles.label[tail] == cycles.label[head];
    if (!usable && variable >= 0) forced_.push_back(variable);
    return usable;
  });
  solved_ = false;
}

StandardForm NetworkBackend::standard_form(bool barrier, Context& context) {
  if (!presolve_.complete) {
    run_simplex(context);
    if (barrier) drop_forced_arcs();
    if (graph_ == &kept_graph_) {
      Vector size(kept_supply_.size());
      for (int i = 0; i < length(size); ++i) size[i] = std::abs(kept_supply_[i]);
      balance(weak_components(*graph_), size, kept_supply_);
    }
  }
  const bool whole = graph_ != &kept_graph_;
  if (!whole || !attached_to_whole_)
    constraints_.attach(*graph_, whole ? presolve_.order : nullptr);
  attached_to_whole_ = whole;
  StandardForm form;
  form.a = &constraints_;
  form.cost = graph_->cost();
  form.b = kept_supply_;
  form.interior_dual = kept_dual_;
  form.typical_cost = presolve_.scales.typical;
  form.fine_cost = presolve_.scales.fine;
  form.typical_x = max_abs(kept_supply_);
  form.row_id = kept_nodes_;
  return form;
}

std::unique_ptr<Constraints> NetworkBackend::new_constraints() const {
  auto constraints = std::make_unique<NetworkConstraints>();
  constraints->attach(*graph_, graph_ != &kept_graph_ ? presolve_.order : nullptr);
  return constraints;
}

bool NetworkBackend::has_single_point() const {
  return graph_->arcs() <= graph_->nodes() &&
         graph_->arcs() + weak_components(*graph_).count == graph_->nodes();
}

void NetworkBackend::restore_unpenalized(Vector& x) {
  if (!presolve_.is_merged()) return;
  presolve_.supplies(b_, false, supply_);
  presolve_.route_free_arcs(supply_, x);
}

void NetworkBackend::optimal_face(BarrierSolver& /*solver*/, Vector& standard_x, Mask& support,
                                  Context& context) {
  run_simplex(context);
  standard_x.assign(graph_->arcs(), 0.0);
  for (const NetworkSimplex::Flow& flow : simplex_.flows()) standard_x[flow.arc] = flow.amount;
  support.assign(graph_->arcs(), 0);
  const Components cycles = residual_components([&](int arc, int tail, int head) {
    support[arc] = static_cast<char>(standard_x[arc] > 0.0 || simplex_.is_tight(arc, tail, head));
    return support[arc] != 0;
  });
  graph_->for_each_arc([&](int arc, int tail, int head) {
    if (cycles.label[tail] != cycles.label[head]) support[arc] = 0;
  });
}

void NetworkBackend::lift(View<double> standard_x, Vector& x) { lift_change(standard_x, b_, x); }

void NetworkBackend::lift_change(View<double> standard_dx, View<double> db, Vector& dx) {
  dx.assign(presolve_.network().variables, 0.0);
  const std::vector<int>& variable = *variable_;
  for (int arc = 0; arc < length(variable); ++arc) {
    if (variable[arc] >= 0) dx[variable[arc]] = standard_dx[arc];
  }
  if (!presolve_.is_merged()) return;
  presolve_.supplies(db, false, supply_);
  presolve_.route_free_arcs(supply_, dx);
}

void NetworkBackend::lift_dual(View<double> standard_dual, Vector& dual) {
  Vector merged = presolve_.interior_dual;
  for (int i = 0; i < length(kept_nodes_); ++i) merged[kept_nodes_[i]] = standard_dual[i];
  presolve_.lift_dual(merged, dual);
}

void NetworkBackend::lower_change(View<double> db, Vector& standard_db) {
  merge_supplies(db, false, standard_db);
  for (int i = 0; i < length(kept_nodes_); ++i) standard_db[i] = standard_db[kept_nodes_[i]];
  standard_db.resize(kept_nodes_.size());
}

}  // namespace debiaslp::detail
