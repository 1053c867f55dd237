// A tree's flows, such that every node balances to the rounding of its own supply.
//
// Supplies add up from the leaves to the heaviest node. Where a sum is only the rounding of its
// terms, the arc carries nothing, and that part of the tree shares the rounding out in proportion.
#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {

/// Orders each tree's nodes so that every one comes before its neighbour towards the heaviest.
void NetworkSimplex::order_towards_heaviest() {
  const Vector& size = supplies_->size;
  const View<int> preorder = tree_.collect(tree_.root());
  marked_.assign(graph_.nodes(), 0);
  steps_.clear();
  steps_.reserve(graph_.nodes());
  for (int first = 1; first < length(preorder); first += tree_[preorder[first]].size) {
    const int top = preorder[first];
    const View<int> members(preorder.data() + first, tree_[top].size);
    const int heaviest = *std::max_element(members.begin(), members.end(),
                                           [&](int a, int b) { return size[a] < size[b]; });
    for (int node = heaviest; node != tree_.root(); node = tree_[node].parent) marked_[node] = 1;
    for (int at = length(members) - 1; at >= 0; --at) {
      const int node = members[at];
      if (!marked_[node]) steps_.push_back({node, tree_[node].parent, node});
    }
    for (const int node : members) {
      if (marked_[node] && node != top) steps_.push_back({tree_[node].parent, node, node});
    }
    steps_.push_back({heaviest, -1, top});
  }
}

double NetworkSimplex::set_flows() {
  order_towards_heaviest();
  net_ = supplies_->amount;
  mass_ = supplies_->size;
  excess_share_.resize(graph_.nodes());
  Mask& ends_part = marked_;
  Wide tree_net;
  double tree_mass = 0.0;
  for (const Step& step : steps_) {
    const int node = step.node;
    tree_net += supplies_->amount[node];
    tree_mass += supplies_->size[node];
    bool is_rounding = std::abs(net_[node].high) <= kFlowRounding * mass_[node];
    if (step.towards < 0) {
      // A tree's real imbalance stays on its artificial arc.
      const double allowed = forgiven_[step.holder] ? kForgivenShortfall : kFlowRounding;
      is_rounding = std::abs(tree_net.high) <= allowed * tree_mass;
      tree_[step.holder].flow = is_rounding ? 0.0 : tree_net.high;
      forgiven_[step.holder] = static_cast<char>(forgiven_[step.holder] && is_rounding);
      tree_net = {};
      tree_mass = 0.0;
    } else if (!is_rounding) {
      net_[step.towards] += net_[node];
      mass_[step.towards] += mass_[node];
    }
    ends_part[node] = static_cast<char>(is_rounding);
  }

  double worst = 0.0;
  Wide to_top;  // A real imbalance leaves at the top, so the arcs on the way there carry it.
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const int node = step->node;
    const bool is_heaviest = step->towards < 0;
    const double own_share =
        ends_part[node] && mass_[node] > 0.0 ? net_[node].high / mass_[node] : 0.0;
    excess_share_[node] = ends_part[node] || is_heaviest ? own_share : excess_share_[step->towards];
    SpanningTree::Node& holder = tree_[step->holder];
    if (is_heaviest) {
      to_top = {-holder.flow};
    } else {
      Wide sent = ends_part[node] ? Wide{} : net_[node] + Wide{-excess_share_[node] * mass_[node]};
      if (step->holder != node) sent += to_top;
      holder.flow = holder.upward == (step->holder == node) ? sent.high : -sent.high;
    }
    worst = std::max(worst, infeasibility(step->holder));
  }
  return worst;
}

}  // namespace debiaslp::detail
