#pragma once

#include "linalg/dense_cholesky.hpp"
#include "linalg/ordering.hpp"
#include "linalg/update_plan.hpp"

namespace debiaslp::detail {

/// Where the products of pairs go in a factor's storage, for many sets of positions that are all
/// joined to one another. Members in one supernode share their offsets, so a large set takes far
/// less than an index a pair.
struct Cliques {
  /// The pair of a set's members i ≥ j goes to base + offset[first + i], with member j's Target.
  struct Target {
    int base;
    int first;
  };

  /// Adds scale · v vᵀ for the set whose `count` members start at `member`.
  void add_outer_product(int member, int count, const double* v, double scale,
                         double* storage) const {
    for (int j = 0; j < count; ++j) {
      const Target own = target[member + j];
      double* column = storage + own.base;
      const int* at = offset.data() + (own.first + j);
      const double factor = scale * v[j];
      for (int i = j; i < count; ++i) column[*at++] += factor * v[i];
    }
  }

  std::vector<Target> target;
  std::vector<int> offset;
};

/// Consecutive columns of the factor with the same rows below them, stored in strips: their own
/// rows first, and straight after those the rest.
struct Supernode {
  int first;
  int width;
  int storage;

  /// The distance between strips. A wide one has a spare column, so they do not share cache sets.
  int stride() const { return (width < 4 * kStrip ? width : width | 1) * kStrip; }
};

/// An order of all the nodes that is taken without a search if its factorization needs no more
/// multiply-adds than `most_work`.
struct OrderProposal {
  std::vector<int> order;
  double most_work = 0.0;
};

/// To plan one takes microseconds.
inline constexpr int kGroupsPerCheck = 256;

void require_factor_within_limit(double entries);

/// A fill-reducing order for a symmetric pattern, and the layout of its Cholesky factor.
///
/// The first `singles` columns are short, and each is stored alone: its diagonal entry, then those
/// below. Supernodes hold the rest. A group is a single column or a supernode.
class EliminationOrder {
 public:
  EliminationOrder(const Neighbours& neighbours, Context& context,
                   const OrderProposal& proposal = {});

  int size() const { return length(node); }
  int height(int group) const { return start[group + 1] - start[group]; }
  /// Where the entry at the positions i ≥ j is stored. It must be in the factor's pattern.
  int slot(int i, int j) const { return column_slot(j) + row_offset(group_of_[j], i); }
  int column_slot(int j) const;
  int row_offset(int group, int i) const;
  int group_of(int j) const { return group_of_[j]; }
  /// Appends a set of ascending positions that are all joined in the pattern.
  void append_clique(View<int> positions, Cliques& cliques) const;

  std::vector<int> node;      // at each position
  std::vector<int> position;  // of each node
  int singles = 0;
  std::vector<Supernode> supernodes;
  /// For each group: the positions below it, ascending.
  std::vector<int> start{0};
  std::vector<int> row;
  UpdatePlan updates;
  /// The slot of each position's diagonal entry.
  std::vector<int> diagonal;
  int storage = 0;
  /// The multiply-adds of a factorization.
  double work = 0.0;

 private:
  void find_rows(const Neighbours& neighbours, const std::vector<int>& group_start,
                 Context& context);
  void lay_out(const std::vector<int>& group_start);

  std::vector<int> group_of_;
};

}  // namespace debiaslp::detail
