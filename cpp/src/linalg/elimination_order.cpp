#include "linalg/elimination_order.hpp"

#include <debiaslp/limits.hpp>

#include "linalg/elimination_tree.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// Multiply-adds for each node. Below this, dissection cannot save what it costs to try.
constexpr double kDissectionWork = 100.0;
// Nor in a graph this small, where minimum degree is as good.
constexpr int kDissectionNodes = 1000;

EliminationTree cheapest_tree(const Neighbours& neighbours, const OrderProposal& proposal,
                              Context& context) {
  if (!proposal.order.empty()) {
    EliminationTree proposed(neighbours, proposal.order);
    if (proposed.work() <= proposal.most_work) return proposed;
  }
  const std::vector<int> by_degree = minimum_degree_order(neighbours);
  context.check();
  EliminationTree tree(neighbours, by_degree);
  const int size = length(neighbours);
  if (size < kDissectionNodes || tree.work() < kDissectionWork * size) return tree;
  const std::vector<int> by_dissection = nested_dissection_order(neighbours, by_degree, context);
  if (by_dissection.empty()) return tree;
  EliminationTree other(neighbours, by_dissection);
  if (other.work() < tree.work()) return other;
  return tree;
}

}  // namespace

void require_factor_within_limit(double entries) {
  require_within_limit(entries, limits::kFactorEntries, "The problem's Cholesky factor",
                       "Use fewer constraints");
}

EliminationOrder::EliminationOrder(const Neighbours& neighbours, Context& context,
                                   const OrderProposal& proposal) {
  const EliminationTree tree = cheapest_tree(neighbours, proposal, context);
  work = tree.work();
  double entries = 0.0;
  for (const int rows : tree.height) entries += rows;
  require_factor_within_limit(entries);
  ColumnGroups groups = group_columns(tree);
  node = std::move(groups.node);
  position = positions_in(node);
  singles = groups.singles;
  find_rows(neighbours, groups.start, context);
  lay_out(groups.start);
  updates = UpdatePlan(*this, context);
}

// A group's rows join its own entries and the rows of its children in the elimination tree.
void EliminationOrder::find_rows(const Neighbours& neighbours, const std::vector<int>& group_start,
                                 Context& context) {
  const int groups = length(group_start) - 1;
  for (int group = 0; group < groups; ++group) group_of_.resize(group_start[group + 1], group);
  std::vector<int> first_child(groups, -1);
  std::vector<int> sibling(groups, -1);
  std::vector<int> seen(size(), -1);
  for (int group = 0; group < groups; ++group) {
    if (group % kGroupsPerCheck == 0) context.check();
    const int end = group_start[group + 1];
    const auto add = [&](int i) {
      if (i >= end && std::exchange(seen[i], group) != group) row.push_back(i);
    };
    for (int j = group_start[group]; j < end; ++j) {
      for (const int other : neighbours[node[j]]) add(position[other]);
    }
    for (int child = first_child[group]; child >= 0; child = sibling[child]) {
      for (int e = start[child]; e < start[child + 1]; ++e) add(row[e]);
    }
    std::sort(row.begin() + start[group], row.end());
    start.push_back(length(row));
    if (height(group) == 0) continue;
    sibling[group] = std::exchange(first_child[group_of_[row[start[group]]]], group);
  }
  row.shrink_to_fit();
}

void EliminationOrder::lay_out(const std::vector<int>& group_start) {
  storage = strips_for(start[singles] + singles) * kStrip;
  for (int group = singles; group + 1 < length(group_start); ++group) {
    const Supernode own{group_start[group], group_start[group + 1] - group_start[group], storage};
    const int strips = strips_for(own.width + height(group));
    require_factor_within_limit(storage + static_cast<double>(strips) * own.stride());
    storage += strips * own.stride();
    supernodes.push_back(own);
  }
  diagonal.resize(size());
  for (int j = 0; j < size(); ++j) diagonal[j] = slot(j, j);
}

int EliminationOrder::column_slot(int j) const {
  if (j < singles) return start[j] + j;
  const Supernode& own = supernodes[group_of_[j] - singles];
  return own.storage + (j - own.first) * kStrip;
}

int EliminationOrder::row_offset(int group, int i) const {
  const int* below = row.data() + start[group];
  const auto rank = [&] {
    return static_cast<int>(std::lower_bound(below, below + height(group), i) - below);
  };
  if (group < singles) return i == group ? 0 : 1 + rank();
  const Supernode& own = supernodes[group - singles];
  const int local = i < own.first + own.width ? i - own.first : own.width + rank();
  return local / kStrip * own.stride() + local % kStrip;
}

void EliminationOrder::append_clique(View<int> positions, Cliques& cliques) const {
  int first = 0;
  for (int j = 0; j < length(positions); ++j) {
    const int group = group_of_[positions[j]];
    if (j == 0 || group != group_of_[positions[j - 1]]) {
      first = length(cliques.offset) - j;
      for (int i = j; i < length(positions); ++i) {
        cliques.offset.push_back(row_offset(group, positions[i]));
      }
    }
    cliques.target.push_back({column_slot(positions[j]), first});
  }
  require_factor_within_limit(static_cast<double>(cliques.offset.size()));
}

}  // namespace debiaslp::detail
