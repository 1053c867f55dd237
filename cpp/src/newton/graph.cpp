#include "newton/graph.hpp"

#include <numeric>

namespace debiaslp::detail {

void Graph::reset(int nodes, int tails) {
  nodes_ = nodes;
  tails_ = tails;
  cost_.clear();
  runs_.clear();
  block_start_.clear();
}

void Graph::add_arcs(int tail, int head, View<double> cost) {
  for (int k = 0; k < length(cost);) {
    const int count = std::min(length(cost) - k, kBlock - arcs() % kBlock);
    add_arc(tail, head + k, cost[k]);
    cost_.insert(cost_.end(), cost.begin() + k + 1, cost.begin() + k + count);
    runs_.back().length += count - 1;
    k += count;
  }
}

void Graph::shrink_to_fit() {
  cost_.shrink_to_fit();
  runs_.shrink_to_fit();
}

Arc Graph::arc(int index) const {
  const int block = index / kBlock;
  const View<Run> runs = runs_of_block(block);
  // Its run comes no later than if each were one arc, which in a sparse graph is nearly so.
  const Run* run = runs.data() + std::min(index - block * kBlock, length(runs) - 1);
  while (run->first > index) --run;
  return {index, run->tail, run->head + (index - run->first), cost_[index]};
}

View<Run> Graph::runs_of_block(int block) const {
  const int end = block + 1 < length(block_start_) ? block_start_[block + 1] : length(runs_);
  return {runs_.data() + block_start_[block], static_cast<std::size_t>(end - block_start_[block])};
}

DisjointSets::DisjointSets(int size) : parent_(size) {
  std::iota(parent_.begin(), parent_.end(), 0);
}

int DisjointSets::find(int item) {
  while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
  return item;
}

void DisjointSets::join(int a, int b) {
  a = find(a);
  b = find(b);
  parent_[std::max(a, b)] = std::min(a, b);
}

Components DisjointSets::components() {
  Components result{std::vector<int>(parent_.size()), 0};
  for (int item = 0; item < length(parent_); ++item) {
    const int root = find(item);
    result.label[item] = root == item ? result.count++ : result.label[root];
  }
  return result;
}

Components weak_components(const Graph& graph) {
  DisjointSets sets(graph.nodes());
  // A run joins its tail to its first head, and each head to the next.
  std::vector<int> last_head(graph.nodes(), 0);
  for (const Run& run : graph.runs()) {
    sets.join(run.tail, run.head);
    last_head[run.head] = std::max(last_head[run.head], run.head + run.length - 1);
  }
  for (int node = 0, end = 0; node < graph.nodes(); ++node) {
    end = std::max(end, last_head[node]);
    if (node < end) sets.join(node, node + 1);
  }
  return sets.components();
}

// Tarjan's algorithm, with its own stack.
Components strong_components(int nodes, const Edges& edges) {
  std::vector<int> unexplored(nodes, -1);
  std::vector<int> next_edge(edges.size());
  for (int e = 0; e < length(edges); ++e) {
    next_edge[e] = std::exchange(unexplored[edges[e].first], e);
  }
  Components result{std::vector<int>(nodes, -1), 0};
  std::vector<int> found(nodes, -1);
  std::vector<int> lowest(nodes);
  std::vector<int> path;
  std::vector<int> open;
  path.reserve(nodes);
  open.reserve(nodes);
  int time = 0;
  const auto enter = [&](int node) {
    found[node] = lowest[node] = time++;
    path.push_back(node);
    open.push_back(node);
  };
  for (int root = 0; root < nodes; ++root) {
    if (found[root] < 0) enter(root);
    while (!path.empty()) {
      const int node = path.back();
      if (const int e = unexplored[node]; e >= 0) {
        unexplored[node] = next_edge[e];
        const int head = edges[e].second;
        if (found[head] < 0) {
          enter(head);
        } else if (result.label[head] < 0) {
          lowest[node] = std::min(lowest[node], found[head]);
        }
        continue;
      }
      path.pop_back();
      if (!path.empty()) lowest[path.back()] = std::min(lowest[path.back()], lowest[node]);
      if (lowest[node] != found[node]) continue;
      for (; result.label[node] < 0; open.pop_back()) result.label[open.back()] = result.count;
      ++result.count;
    }
  }
  return result;
}

}  // namespace debiaslp::detail
