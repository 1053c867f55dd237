#include "solver/network/spanning_tree.hpp"

namespace debiaslp::detail {

void SpanningTree::plant(int nodes) {
  nodes_.assign(nodes + 1, {0.0, 0.0, nodes, -1, 1, true});
  nodes_[nodes].size = nodes + 1;
  for (std::vector<int>* array : {&next_, &previous_, &collected_, &place_}) {
    array->resize(nodes + 1);
  }
  for (int node = 0; node <= nodes; ++node) join(node, node < nodes ? node + 1 : 0);
  potential_.assign(nodes + 1, 0.0);
  remainder_.assign(nodes + 1, 0.0);
}

View<int> SpanningTree::collect(int top) {
  const int count = nodes_[top].size;
  for (int at = 0, node = top; at < count; ++at, node = next_[node]) {
    collected_[at] = node;
    place_[node] = at;
  }
  return {collected_.data(), static_cast<std::size_t>(count)};
}

// The root is its own parent.
void SpanningTree::refresh_potentials() {
  for (const int node : collect(root())) {
    const Wide sum = wide_potential(nodes_[node].parent) + Wide{nodes_[node].rise};
    potential_[node] = sum.high;
    remainder_[node] = sum.low;
  }
}

// In twice double precision, so that little rounding survives from the huge potentials of phase
// one.
void SpanningTree::shift_potentials(int top, int node, Wide potential) {
  const Wide shift = potential - wide_potential(node);
  if (shift.high == 0.0) return;
  for (const int member : View<int>(collected_.data(), nodes_[top].size)) {
    const Wide sum = wide_potential(member) + shift;
    potential_[member] = sum.high;
    remainder_[member] = sum.low;
  }
}

double SpanningTree::exact_reduced_cost(const Arc& arc) const {
  return (wide_potential(arc.head) + Wide{arc.cost} - wide_potential(arc.tail)).high;
}

int SpanningTree::apex(const Arc& arc) const {
  int one = arc.tail;
  for (int other = arc.head; one != other;) {
    if (nodes_[one].size < nodes_[other].size) {
      one = nodes_[one].parent;
    } else {
      other = nodes_[other].parent;
    }
  }
  return one;
}

void SpanningTree::exchange(const Arc& entering, int leaving, bool holds_tail, int apex,
                            double amount) {
  if (amount != 0.0) {
    for (int node = entering.tail; node != apex; node = nodes_[node].parent) {
      nodes_[node].flow += nodes_[node].upward ? -amount : amount;
    }
    for (int node = entering.head; node != apex; node = nodes_[node].parent) {
      nodes_[node].flow += nodes_[node].upward ? amount : -amount;
    }
  }
  const double rise = holds_tail ? entering.cost : -entering.cost;
  const int inner = holds_tail ? entering.tail : entering.head;
  const int outer = holds_tail ? entering.head : entering.tail;
  shift_potentials(leaving, inner, wide_potential(outer) + Wide{rise});
  move_subtree(inner, leaving, outer, {amount, rise, 0, entering.index, 0, holds_tail}, apex);
}

void SpanningTree::detach(int top, double potential) {
  collect(top);
  shift_potentials(top, top, {potential});
  move_subtree(top, top, root(), {0.0, potential, 0, -1, 0, true}, root());
}

void SpanningTree::raise_to_top(int node) {
  int top = node;
  while (nodes_[top].parent != root()) top = nodes_[top].parent;
  if (top == node) return;
  const Node link{nodes_[top].flow, potential_[node], 0, -1, 0, nodes_[top].upward};
  collect(top);
  move_subtree(node, top, root(), link, root());
}

/// Cuts off the subtree of `last`, and hangs it from `new_parent` by its node `first`.
void SpanningTree::move_subtree(int first, int last, int new_parent, Node link, int apex) {
  const int count = nodes_[last].size;
  for (int node = nodes_[last].parent; node != apex; node = nodes_[node].parent) {
    nodes_[node].size -= count;
  }
  for (int node = new_parent; node != apex; node = nodes_[node].parent) nodes_[node].size += count;
  join(previous_[last], next_[collected_[count - 1]]);

  const int following = next_[new_parent];
  int end = new_parent;
  const auto append = [&](int from, int to) {
    if (from == to) return;
    join(end, collected_[from]);
    end = collected_[to - 1];
  };
  // The path from first to last turns over. Each node on it keeps its other descendants.
  link.parent = new_parent;
  link.size = count;
  int inner_begin = place_[first];
  int inner_end = inner_begin;
  for (int node = first;;) {
    const Node old = std::exchange(nodes_[node], link);
    append(place_[node], inner_begin);
    append(inner_end, place_[node] + old.size);
    if (node == last) break;
    inner_begin = place_[node];
    inner_end = inner_begin + old.size;
    link = {old.flow, -old.rise, node, old.arc, count - old.size, !old.upward};
    node = old.parent;
  }
  join(end, following);
}

}  // namespace debiaslp::detail
