#pragma once

#include "kernels/kernels.hpp"
#include "newton/constraints.hpp"

namespace debiaslp::detail {

struct Arc {
  int index;
  int tail;
  int head;
  double cost;
};

/// A directed graph with costs. Arcs to consecutive heads are stored as one run, so a dense cost
/// matrix takes a run or two a row, and the same code serves sparse networks.
class Graph {
 public:
  /// If `tails` > 0, every arc leads from the first `tails` nodes to the others, in order of tail.
  void reset(int nodes, int tails = 0);
  void add_arc(int tail, int head, double cost);
  /// Arcs to consecutive heads, from `head` on.
  void add_arcs(int tail, int head, View<double> cost);

  /// Frees the room that was kept for more arcs.
  void shrink_to_fit();

  int nodes() const { return nodes_; }
  int tails() const { return tails_; }
  int arcs() const { return length(cost_); }
  const Buffer& cost() const { return cost_; }
  Arc arc(int index) const;
  const std::vector<Run>& runs() const { return runs_; }
  /// No run crosses a boundary between blocks.
  View<Run> runs_of_block(int block) const;

  /// Calls visit(arc, tail, head) in order.
  template <class Visit>
  void for_each_arc(const Visit& visit) const {
    for (const Run& run : runs_) {
      for (int k = 0; k < run.length; ++k) visit(run.first + k, run.tail, run.head + k);
    }
  }

 private:
  int nodes_ = 0;
  int tails_ = 0;
  Buffer cost_;
  std::vector<Run> runs_;
  std::vector<int> block_start_;
};

inline void Graph::add_arc(int tail, int head, double cost) {
  const int arc = arcs();
  cost_.push_back(cost);
  if (arc % kBlock == 0) {
    block_start_.push_back(length(runs_));
  } else if (Run& last = runs_.back(); last.tail == tail && last.head + last.length == head) {
    ++last.length;
    return;
  }
  runs_.push_back({tail, head, 1, arc});
}

/// Labels 0, 1, … for the nodes of a graph.
struct Components {
  std::vector<int> label;
  int count = 0;
};

using Edges = std::vector<std::pair<int, int>>;

/// Connected components, ignoring direction, numbered in order of their first node.
Components weak_components(const Graph& graph);

/// Strongly connected components. An edge between two of them leads to the lower label.
Components strong_components(int nodes, const Edges& edges);

/// Union-find.
class DisjointSets {
 public:
  explicit DisjointSets(int size);
  int find(int item);
  void join(int a, int b);
  Components components();

 private:
  std::vector<int> parent_;
};

}  // namespace debiaslp::detail
