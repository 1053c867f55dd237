#include "linalg/elimination_tree.hpp"

#include <numeric>
#include <tuple>

#include "support/buffer.hpp"

namespace debiaslp::detail {
namespace {

// Single columns are sorted within stretches of this many, whose targets stay in the cache.
constexpr int kSinglesStretch = 1024;
// Rough costs in cycles, for one factorization and its solves: of a supernode, of each entry that
// it adds to later ones, of a stored zero, and of a multiply-add in the dense kernels.
constexpr double kSupernodeCycles = 400.0;
constexpr double kScatterCycles = 2.0;
constexpr double kZeroCycles = 3.0;
constexpr double kDenseCycles = 0.1;
// Zeros may take the memory that a supernode saves in row indices, and no more.
constexpr double kMostZeros = 0.3;

std::vector<int> parents_in(const Neighbours& neighbours, const std::vector<int>& order) {
  const std::vector<int> position = positions_in(order);
  std::vector<int> parent(order.size(), -1);
  std::vector<int> shortcut(order.size(), -1);  // towards the root
  for (int i = 0; i < length(order); ++i) {
    for (const int other : neighbours[order[i]]) {
      for (int j = position[other]; j >= 0 && j < i;) {
        if (shortcut[j] < 0) parent[j] = i;
        j = std::exchange(shortcut[j], i);
      }
    }
  }
  return parent;
}

/// Each column's place when every subtree is contiguous, and ends with its root.
std::vector<int> postorder_places(const std::vector<int>& parent) {
  std::vector<int> size(parent.size(), 1);
  for (int j = 0; j < length(parent); ++j) {
    if (parent[j] >= 0) size[parent[j]] += size[j];
  }
  std::vector<int> place(parent.size());
  std::vector<int> free_end(parent.size());
  int roots_end = length(parent);
  for (int j = length(parent) - 1; j >= 0; --j) {
    int& end = parent[j] >= 0 ? free_end[parent[j]] : roots_end;
    place[j] = free_end[j] = end - 1;
    end -= size[j];
  }
  return place;
}

// Row i of the factor is the union of the tree's paths from its entries up to i. Each entry counts
// +1, and −1 where its path meets the previous entry's; sums over subtrees then count the rows
// (Gilbert, Ng and Peyton).
std::vector<int> heights_in(const Neighbours& neighbours, const std::vector<int>& node,
                            const std::vector<int>& parent) {
  const std::vector<int> position = positions_in(node);
  std::vector<int> height(node.size(), 0);
  std::vector<int> previous(node.size(), -1);
  std::vector<int> up(node.size());  // finished columns lead to their first unfinished ancestor
  std::iota(up.begin(), up.end(), 0);
  for (int j = 0; j < length(node); ++j) {
    for (const int other : neighbours[node[j]]) {
      const int i = position[other];
      if (i <= j) continue;
      int meeting = previous[i] < 0 ? i : previous[i];
      while (up[meeting] != meeting) meeting = up[meeting] = up[up[meeting]];
      ++height[j];
      --height[meeting];
      previous[i] = j;
    }
    if (parent[j] < 0) continue;
    up[j] = parent[j];
    height[parent[j]] += height[j];
  }
  return height;
}

struct Trapezoid {
  double width;
  double height;
  double zeros;

  double entries() const { return width * (height + (width + 1) / 2); }
};

/// Adds a child's columns to its parent's, if that pays.
bool absorb(const Trapezoid& child, Trapezoid& parent) {
  const double rows = parent.width + parent.height;
  const double zeros = child.width * (rows - child.height);
  const Trapezoid joined{parent.width + child.width, parent.height,
                         parent.zeros + child.zeros + zeros};
  const double saved = kSupernodeCycles + kScatterCycles * child.height * child.height / 2;
  const double spent =
      zeros * (kZeroCycles + kDenseCycles * (rows + child.height + child.width) / 2);
  if (spent > saved || joined.zeros > kMostZeros * joined.entries()) return false;
  parent = joined;
  return true;
}

}  // namespace

std::vector<int> positions_in(const std::vector<int>& order) {
  std::vector<int> position(order.size());
  for (int j = 0; j < length(order); ++j) position[order[j]] = j;
  return position;
}

EliminationTree::EliminationTree(const Neighbours& neighbours, const std::vector<int>& order)
    : node(order.size()), parent(order.size()) {
  const std::vector<int> given = parents_in(neighbours, order);
  const std::vector<int> place = postorder_places(given);
  for (int j = 0; j < length(order); ++j) {
    node[place[j]] = order[j];
    parent[place[j]] = given[j] < 0 ? -1 : place[given[j]];
  }
  height = heights_in(neighbours, node, parent);
}

double EliminationTree::work() const {
  double sum = 0.0;
  for (const double rows : height) sum += rows * (rows + 1) / 2;
  return sum;
}

ColumnGroups group_columns(const EliminationTree& tree) {
  const int size = length(tree.node);
  // A column is single if it is short, and so are all below it in the tree.
  Mask single(size, 1);
  std::vector<int> level(size, 0);
  std::vector<int> first_child(size, -1);
  std::vector<int> sibling(size, -1);
  std::vector<Trapezoid> shape(size);
  Mask absorbed(size, 0);
  std::vector<int> children;
  for (int j = 0; j < size; ++j) {
    if (tree.height[j] > kSingleHeight) single[j] = 0;
    shape[j] = {1.0, static_cast<double>(tree.height[j]), 0.0};
    children.clear();
    for (int child = first_child[j]; child >= 0; child = sibling[child]) children.push_back(child);
    std::sort(children.begin(), children.end(), [&](int a, int b) {
      return std::pair(tree.height[a], a) > std::pair(tree.height[b], b);
    });
    for (const int child : children) {
      absorbed[child] = static_cast<char>(absorb(shape[child], shape[j]));
    }
    const int parent = tree.parent[j];
    if (parent < 0) continue;
    level[parent] = std::max(level[parent], level[j] + 1);
    if (single[j]) continue;
    single[parent] = 0;
    sibling[j] = std::exchange(first_child[parent], j);
  }

  std::vector<int> top(size);  // the last column of each one's group
  for (int j = size - 1; j >= 0; --j) top[j] = absorbed[j] ? top[tree.parent[j]] : j;
  // Single columns of one level are independent, and those of one height take the same branches.
  std::vector<int> columns(size);
  std::iota(columns.begin(), columns.end(), 0);
  const auto key = [&](int j) {
    return single[j] ? std::tuple(j / kSinglesStretch, level[j], tree.height[j], j)
                     : std::tuple(size, 0, top[j], j);
  };
  std::sort(columns.begin(), columns.end(), [&](int a, int b) { return key(a) < key(b); });

  ColumnGroups groups{{}, {0}, 0};
  for (const int j : columns) {
    groups.node.push_back(tree.node[j]);
    if (top[j] == j) groups.start.push_back(length(groups.node));
    groups.singles += single[j];
  }
  return groups;
}

}  // namespace debiaslp::detail
