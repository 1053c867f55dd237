#include "solver/network/spanning_tree.hpp"

namespace debiaslp::detail {
namespace {

// A walk round fewer nodes than this is not worth a guess, and no longer climb keeps guesses right.
constexpr int kLongWalk = 32;

/// The flow along a node's arc that moves this amount to its parent. It takes no branch.
double along(const SpanningTree::Node& node, double upwards) {
  return upwards * (2 * static_cast<int>(node.upward) - 1);
}

}  // namespace

void SpanningTree::plant(int nodes) {
  nodes_.assign(nodes + 1, {0.0, 0.0, nodes, -1, 1, true});
  nodes_[nodes].size = nodes + 1;
  for (std::vector<int>* array : {&next_, &previous_, &likely_last_, &collected_, &place_}) {
    array->resize(nodes + 1);
  }
  for (int node = 0; node <= nodes; ++node) join(node, node < nodes ? node + 1 : 0);
  for (int node = 0; node <= nodes; ++node) likely_last_[node] = node;
  potential_.assign(nodes + 1, 0.0);
  remainder_.assign(nodes + 1, 0.0);
}

// Leaves are taken off one by one. The exclusive or of a leaf's arcs is its only arc.
void SpanningTree::grow(int nodes, View<Arc> arcs, View<Top> tops) {
  plant(nodes);
  std::vector<int> degree(nodes, 0);
  std::vector<int> mixed(nodes, 0);
  for (int at = 0; at < length(arcs); ++at) {
    for (const int end : {arcs[at].tail, arcs[at].head}) {
      ++degree[end];
      mixed[end] ^= at;
    }
  }
  for (const Top& top : tops) degree[top.node] = 0;
  std::vector<int> order;
  order.reserve(nodes);
  for (int leaf = 0; leaf < nodes; ++leaf) {
    for (int node = leaf; degree[node] == 1; node = nodes_[node].parent) {
      const Arc& arc = arcs[mixed[node]];
      const bool upward = arc.tail == node;
      const int parent = upward ? arc.head : arc.tail;
      nodes_[node] = {0.0, upward ? arc.cost : -arc.cost, parent, arc.index, 1, upward};
      degree[node] = 0;
      --degree[parent];
      mixed[parent] ^= mixed[node];
      order.push_back(node);
    }
  }
  for (const Top& top : tops) {
    nodes_[top.node].rise = top.potential;
    order.push_back(top.node);
  }
  thread(order);
  refresh_potentials();
}

/// Sets the ring and the sizes from the parents.
void SpanningTree::thread(View<int> children_first) {
  for (int node = 0; node <= root(); ++node) {
    nodes_[node].size = 1;
    likely_last_[node] = node;
  }
  for (const int node : children_first) {
    likely_last_[nodes_[node].parent] = likely_last_[node];
    nodes_[nodes_[node].parent].size += nodes_[node].size;
  }
  // Each node enters the ring right after its parent, which keeps the ring in preorder.
  join(root(), root());
  for (int at = length(children_first) - 1; at >= 0; --at) {
    const int node = children_first[at];
    join(node, next_[nodes_[node].parent]);
    join(nodes_[node].parent, node);
  }
}

/// Gives the next `count` places to a new collection, and returns the first.
int SpanningTree::start_collection(int count) {
  if (end_place_ > std::numeric_limits<int>::max() - count) {
    std::fill(place_.begin(), place_.end(), -1);
    end_place_ = 0;
  }
  return first_place_ = std::exchange(end_place_, end_place_ + count);
}

/// Each step along the ring waits for the one before it, so two walks at once are nearly twice as
/// fast. False if they do not meet, because the guess of the last node was wrong.
bool SpanningTree::collect_from_both_ends(int top) {
  const int count = nodes_[top].size;
  const int first = start_collection(count);
  int front = top;
  int back = likely_last_[top];
  int low = 0;
  for (int high = count - 1; low < high; ++low, --high) {
    collected_[low] = front;
    collected_[high] = back;
    place_[front] = first + low;
    place_[back] = first + high;
    front = next_[front];
    back = previous_[back];
  }
  collected_[low] = front;
  place_[front] = first + low;
  return front == (count % 2 == 1 ? back : next_[back]);
}

View<int> SpanningTree::collect(int top) {
  const int count = nodes_[top].size;
  if (count < kLongWalk || !collect_from_both_ends(top)) {
    const int first = start_collection(count);
    for (int at = 0, node = top; at < count; ++at, node = next_[node]) {
      collected_[at] = node;
      place_[node] = first + at;
    }
    likely_last_[top] = collected_[count - 1];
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

void SpanningTree::append_below(View<Arc> from, double limit, std::vector<Arc>& to) const {
  // In passes without branches, which would follow no pattern. A test and the store that it steers
  // are in separate passes, or each arc's loads would wait for the test of the arc before.
  constexpr int kFilterBlock = 256;
  int passes[kFilterBlock];
  int kept[kFilterBlock];
  for (int first = 0; first < length(from); first += kFilterBlock) {
    const Arc* block = from.data() + first;
    const int size = std::min(kFilterBlock, length(from) - first);
    for (int at = 0; at < size; ++at) {
      passes[at] = static_cast<int>(rounded_reduced_cost(block[at]) < limit);
    }
    int below = 0;
    for (int at = 0; at < size; ++at) {
      kept[below] = at;
      below += passes[at];
    }
    for (int k = 0; k < below; ++k) passes[k] = static_cast<int>(!holds(block[kept[k]]));
    int outside = 0;
    for (int k = 0; k < below; ++k) {
      kept[outside] = kept[k];
      outside += passes[k];
    }
    for (const int at : View<int>(kept, outside)) to.push_back(block[at]);
  }
}

void SpanningTree::append_below(const Graph& from, double limit, std::vector<Arc>& to) const {
  Arc arcs[kBlock];
  for (int block = 0; block < blocks_for(from.arcs()); ++block) {
    std::size_t count = 0;
    for (const Run& run : from.runs_of_block(block)) {
      for (int k = 0; k < run.length; ++k) {
        arcs[count++] = {run.first + k, run.tail, run.head + k, from.cost()[run.first + k]};
      }
    }
    append_below({arcs, count}, limit, to);
  }
}

void SpanningTree::exchange(const Arc& entering, int leaving, bool holds_tail, double amount,
                            Shift shift) {
  const double rise = holds_tail ? entering.cost : -entering.cost;
  const int inner = holds_tail ? entering.tail : entering.head;
  const int outer = holds_tail ? entering.head : entering.tail;
  if (shift == Shift::kRounded) {
    const double change = potential_[outer] + rise - potential_[inner];
    for (const int member : View<int>(collected_.data(), nodes_[leaving].size)) {
      potential_[member] += change;
    }
  } else {
    shift_potentials(leaving, inner, wide_potential(outer) + Wide{rise});
  }
  move_subtree(inner, leaving, outer, {amount, rise, 0, entering.index, 0, holds_tail},
               holds_tail ? amount : -amount);
}

void SpanningTree::detach(int top, double potential) {
  collect(top);
  shift_potentials(top, top, {potential});
  move_subtree(top, top, root(), {0.0, potential, 0, -1, 0, true}, 0.0);
}

void SpanningTree::isolate(const Mask& is_alone) {
  const View<int> preorder = collect(root());
  std::vector<int> order(preorder.begin() + 1, preorder.end());
  std::reverse(order.begin(), order.end());
  for (const int node : order) {
    Node& own = nodes_[node];
    if (own.arc >= 0 && (is_alone[node] || is_alone[own.parent])) {
      own = {0.0, potential_[node], root(), -1, 1, true};
    }
  }
  thread(order);
}

void SpanningTree::raise_to_top(int node) {
  int top = node;
  while (nodes_[top].parent != root()) top = nodes_[top].parent;
  if (top == node) return;
  const Node link{nodes_[top].flow, potential_[node], 0, -1, 0, nodes_[top].upward};
  collect(top);
  move_subtree(node, top, root(), link, 0.0);
}

/// For `node` and its nearest ancestors.
void SpanningTree::replace_last(int node, int old_last, int new_last) {
  for (int step = 0; step < kLongWalk && likely_last_[node] == old_last; ++step) {
    likely_last_[node] = new_last;
    node = nodes_[node].parent;
  }
}

/// Cuts off the subtree of `last`, and hangs it from `new_parent` by its node `first`. The amount
/// `sent` goes from `first` to `new_parent`, and back through the rest of the cycle.
void SpanningTree::move_subtree(int first, int last, int new_parent, Node link, double sent) {
  const int count = nodes_[last].size;
  troubled_.clear();
  const auto climb = [&](int node, double upwards, int gained) {
    Node& own = nodes_[node];
    own.flow += along(own, upwards);
    own.size += gained;
    if (own.flow < 0.0 || own.arc < 0) troubled_.push_back(node);
    return own.parent;
  };
  // Of two nodes, the one with the smaller subtree is not their common ancestor.
  for (int losing = nodes_[last].parent, gaining = new_parent; losing != gaining;) {
    if (nodes_[losing].size < nodes_[gaining].size) {
      losing = climb(losing, -sent, -count);
    } else {
      gaining = climb(gaining, sent, count);
    }
  }
  replace_last(nodes_[last].parent, collected_[count - 1], previous_[last]);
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
  int inner_begin = place(first);
  int inner_end = inner_begin;
  for (int node = first;;) {
    // Field by field: a copy of the whole would wait for the stores of its parts.
    Node& own = nodes_[node];
    std::swap(own.flow, link.flow);
    std::swap(own.rise, link.rise);
    std::swap(own.arc, link.arc);
    std::swap(own.upward, link.upward);
    const int parent = std::exchange(own.parent, link.parent);
    const int size = std::exchange(own.size, link.size);
    if (own.flow < 0.0) troubled_.push_back(node);
    append(place(node), inner_begin);
    append(inner_end, place(node) + size);
    if (node == last) break;
    inner_begin = place(node);
    inner_end = inner_begin + size;
    link = {link.flow - along(link, sent), -link.rise, node, link.arc, count - size, !link.upward};
    node = parent;
  }
  join(end, following);
  for (int node = last; node != new_parent; node = nodes_[node].parent) likely_last_[node] = end;
  replace_last(new_parent, new_parent, end);
}

}  // namespace debiaslp::detail
