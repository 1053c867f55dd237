// NetworkBackend's standard form, and the way back from it.
#include <numeric>

#include "problem/network/network_backend.hpp"

namespace debiaslp::detail {
namespace {

/// Takes a share off a supply's size. What is left of the whole is rounding, which no flow meets.
void take_share(double share, double& supply) {
  const double left = supply - share * std::abs(supply);
  supply = std::abs(left) <= kFlowRounding * std::abs(supply) ? 0.0 : left;
}

/// Spreads each component's imbalance over its nodes, in proportion to their supplies.
void spread_imbalance(const Components& components, Vector& supply) {
  if (components.count == 1) {
    const double excess = std::accumulate(supply.begin(), supply.end(), 0.0);
    const double share = excess == 0.0 ? 0.0 : excess / sum_abs(supply);
    for (double& own : supply) take_share(share, own);
    return;
  }
  Vector excess(components.count, 0.0);
  Vector total(components.count, 0.0);
  for (int node = 0; node < length(supply); ++node) {
    excess[components.label[node]] += supply[node];
    total[components.label[node]] += std::abs(supply[node]);
  }
  for (int node = 0; node < length(supply); ++node) {
    const int label = components.label[node];
    if (total[label] > 0.0) take_share(excess[label] / total[label], supply[node]);
  }
}

}  // namespace

/// Merges the supplies, and leaves out a transport's empty cells. True if there is one.
bool NetworkBackend::keep_nodes() {
  std::vector<Wide> merged(reduced_.graph().nodes());
  for (int node = 0; node < length(supplies_.amount); ++node) {
    merged[reduced_.group()[node]] += supplies_.amount[node];
  }
  kept_nodes_.clear();
  kept_supply_.clear();
  kept_nodes_.reserve(merged.size());
  kept_supply_.reserve(merged.size());
  kept_index_.assign(merged.size(), -1);
  for (int node = 0; node < length(merged); ++node) {
    if (network_.is_transport() && merged[node].high == 0.0) continue;
    kept_index_[node] = length(kept_nodes_);
    kept_nodes_.push_back(node);
    kept_supply_.push_back(merged[node].high);
  }
  return kept_nodes_.size() < merged.size();
}

/// Keeps the merged graph's arcs between kept nodes for which keep(the network's arc) holds.
template <class Keep>
void NetworkBackend::keep_arcs(const Keep& keep) {
  const Graph& whole = reduced_.graph();
  const auto tails = std::lower_bound(kept_nodes_.begin(), kept_nodes_.end(), whole.tails());
  kept_graph_.reset(length(kept_nodes_), static_cast<int>(tails - kept_nodes_.begin()));
  kept_variable_.clear();
  is_in_form_.assign(network_.graph.arcs(), 0);
  // A store of a char may alias any member, which the loop would then read again.
  const int* const network_arc = reduced_.is_merged() ? reduced_.network_arcs().data() : nullptr;
  const int* const kept_index = kept_index_.data();
  const int* const variable = network_.variable.data();
  const double* const cost = whole.cost().data();
  char* const is_in_form = is_in_form_.data();
  for (const Run run : whole.runs()) {
    const int tail = kept_index[run.tail];
    if (tail < 0) continue;
    int heads[kBlock];
    int variables[kBlock];
    double costs[kBlock];
    int count = 0;
    for (int k = 0; k < run.length; ++k) {
      const int arc = network_arc ? network_arc[run.first + k] : run.first + k;
      heads[count] = kept_index[run.head + k];
      variables[count] = variable[arc];
      costs[count] = cost[run.first + k];
      const bool is_kept = heads[count] >= 0 && keep(arc);
      is_in_form[arc] = static_cast<char>(is_kept);
      count += static_cast<int>(is_kept);
    }
    kept_variable_.insert(kept_variable_.end(), variables, variables + count);
    if (count > 0 && heads[count - 1] - heads[0] == count - 1) {
      kept_graph_.add_arcs(tail, heads[0], {costs, static_cast<std::size_t>(count)});
    } else {
      for (int k = 0; k < count; ++k) kept_graph_.add_arc(tail, heads[k], costs[k]);
    }
  }
  graph_ = &kept_graph_;
  variable_ = &kept_variable_;
}

template <class Test>
Components NetworkBackend::residual_components(const Test& test) const {
  Edges edges;
  edges.reserve(2 * network_.nodes.size());
  network_.graph.for_each_arc([&](int arc, int tail, int head) {
    if (test(arc, tail, head)) edges.emplace_back(tail, head);
  });
  for (const NetworkSimplex::Flow& flow : simplex_.flows()) {
    edges.emplace_back(flow.head, flow.tail);
  }
  return strong_components(network_.graph.nodes(), edges);
}

void NetworkBackend::build_form(bool barrier, Context& context) {
  const Buffer& cost = network_.graph.cost();
  double dropped_cost = kInfinity;
  if (!reduced_.complete || presolve_.drops_prohibitive_arcs) require_simplex(context);
  if (presolve_.drops_prohibitive_arcs) {
    dropped_cost = reduced_.prohibitive_cost;
    for (const NetworkSimplex::Flow& flow : simplex_.flows()) {
      if (cost[flow.arc] >= dropped_cost) dropped_cost = kInfinity;
    }
  }
  const bool drops_arcs = dropped_cost < kInfinity;
  const bool complete = reduced_.complete && !drops_arcs;
  const bool drops_nodes = keep_nodes();

  // An arc can carry flow exactly if it lies on a cycle of the residual graph.
  Mask is_forced;
  if (barrier && !complete) {
    const auto is_allowed = [&](int arc, int, int) { return cost[arc] < dropped_cost; };
    const std::vector<int> cycle = residual_components(is_allowed).label;
    network_.graph.for_each_arc([&](int /*arc*/, int tail, int head) {
      is_forced.push_back(static_cast<char>(cycle[tail] != cycle[head]));
    });
    if (!any(is_forced)) is_forced.clear();
  }
  forced_.clear();
  const bool tests_arcs = drops_arcs || !is_forced.empty();
  if (drops_nodes || tests_arcs) {
    if (tests_arcs) {
      keep_arcs([&](int arc) {
        if (cost[arc] >= dropped_cost) return false;
        if (is_forced.empty() || !is_forced[arc]) return true;
        if (network_.variable[arc] >= 0) forced_.push_back(network_.variable[arc]);
        return false;
      });
    } else {
      keep_arcs([](int /*arc*/) { return true; });
    }
    if (!complete) spread_imbalance(weak_components(*graph_), kept_supply_);
  } else {
    graph_ = &reduced_.graph();
    variable_ = &reduced_.variable();
    is_in_form_ = reduced_.is_penalized;
  }

  pricing_ = drops_arcs ? &reduced_.ordinary_arcs : &reduced_.all_arcs;
  kept_dual_.resize(kept_nodes_.size());
  for (int i = 0; i < length(kept_nodes_); ++i)
    kept_dual_[i] = pricing_->interior_dual[kept_nodes_[i]];
  const bool whole = graph_ != &kept_graph_;
  if (!whole || !attached_to_whole_) constraints_.attach(*graph_, whole ? reduced_.order : nullptr);
  attached_to_whole_ = whole;
  form_components_.reset();
  form_is_for_barrier_ = barrier;
}

StandardForm NetworkBackend::standard_form(bool barrier, Context& context) {
  if (form_is_for_barrier_ != barrier) build_form(barrier, context);
  StandardForm form;
  form.a = &constraints_;
  form.cost = graph_->cost();
  form.b = kept_supply_;
  form.interior_dual = kept_dual_;
  form.typical_cost = pricing_->scales.typical;
  form.fine_cost = pricing_->scales.fine;
  form.typical_x = std::max(max_abs(kept_supply_), max_abs(presolve_.sigma));
  form.row_id = kept_nodes_;
  return form;
}

DenseNetwork NetworkBackend::dense_network(Context& context) {
  require_simplex(context);
  kept_potential_.resize(kept_nodes_.size());
  // Downwards, so that a group gets the potential of its first node.
  for (int node = network_.graph.nodes() - 1; node >= 0; --node) {
    const int kept = kept_index_[reduced_.group()[node]];
    if (kept >= 0) kept_potential_[kept] = simplex_.potentials()[node];
  }
  return {graph_, kept_potential_};
}

std::unique_ptr<Constraints> NetworkBackend::new_constraints() const {
  auto constraints = std::make_unique<NetworkConstraints>();
  constraints->attach(*graph_, graph_ != &kept_graph_ ? reduced_.order : nullptr);
  return constraints;
}

bool NetworkBackend::has_single_point() const {
  return graph_->arcs() <= graph_->nodes() &&
         graph_->arcs() + weak_components(*graph_).count == graph_->nodes();
}

// An arc is used by some optimal flow if it lies on a residual cycle of tight arcs.
void NetworkBackend::optimal_face(BarrierSolver& /*solver*/, Vector& standard_x, Mask& support,
                                  Context& context) {
  require_simplex(context);
  Vector& flow = standard_x;
  flow.assign(network_.graph.arcs(), 0.0);
  for (const NetworkSimplex::Flow& used : simplex_.flows()) flow[used.arc] = used.amount;
  support.assign(flow.size(), 0);
  const Components cycles = residual_components([&](int arc, int tail, int head) {
    support[arc] = static_cast<char>(flow[arc] > 0.0 || simplex_.is_tight(arc, tail, head));
    return support[arc] != 0;
  });
  int kept = 0;
  network_.graph.for_each_arc([&](int arc, int tail, int head) {
    if (!is_in_form_.empty() && !is_in_form_[arc]) return;
    support[kept] = static_cast<char>(support[arc] && cycles.label[tail] == cycles.label[head]);
    standard_x[kept++] = flow[arc];
  });
  support.resize(kept);
  standard_x.resize(kept);
}

void NetworkBackend::lift_change(View<double> standard_dx, View<double> db, Vector& dx) {
  const std::vector<int>& variable = *variable_;
  dx.resize(network_.variables);
  // Zeros are written just ahead of the flows, so that a large x passes through the cache once.
  int zeroed =
      length(variable) == network_.variables && network_.capacities.empty() ? length(dx) : 0;
  for (int first = 0; first < length(variable); first += kBlock) {
    const int end = std::min(first + kBlock, length(variable));
    const int* last = variable.data() + end - 1;
    if (!reduced_.variables_ascend) last = std::max_element(variable.data() + first, last + 1);
    const int reach = std::max(zeroed, *last + 1);
    std::fill(dx.begin() + zeroed, dx.begin() + reach, 0.0);
    zeroed = reach;
    if (reduced_.are_consecutive(variable.data() + first, end - first)) {
      std::copy_n(standard_dx.data() + first, end - first, dx.data() + variable[first]);
      continue;
    }
    for (int arc = first; arc < end; ++arc) {
      if (variable[arc] >= 0) dx[variable[arc]] = standard_dx[arc];
    }
  }
  std::fill(dx.begin() + zeroed, dx.end(), 0.0);
  reduced_.route_free_arcs(db, dx);
}

void NetworkBackend::lift_dual(View<double> standard_dual, Vector& dual) {
  if (kept_nodes_.size() == pricing_->interior_dual.size()) {
    reduced_.lift_dual(standard_dual, dual);
    return;
  }
  Vector merged = pricing_->interior_dual;
  for (int i = 0; i < length(kept_nodes_); ++i) merged[kept_nodes_[i]] = standard_dual[i];
  reduced_.lift_dual(merged, dual);
}

void NetworkBackend::lower_change(View<double> db, Vector& standard_db) {
  standard_db.assign(kept_nodes_.size(), 0.0);
  network_.for_each_row([&](int node, int row, double sign) {
    const int kept = kept_index_[reduced_.group()[node]];
    if (kept >= 0 && !db.empty()) standard_db[kept] += sign * db[row];
  });
  // The dropped cells and arcs stay at zero, so only the part of db that leaves them so counts.
  if (!form_components_) form_components_ = weak_components(*graph_);
  spread_imbalance(*form_components_, standard_db);
}

}  // namespace debiaslp::detail
