#pragma once

#include "kernels/kernels.hpp"
#include "support/buffer.hpp"
#include "support/context.hpp"

namespace debiaslp::detail {

class EliminationOrder;

/// When each group of a sparse factor adds the products of its rows, and where in the storage.
struct UpdatePlan {
  /// Some single columns, and then the supernodes that waited for them. What a stage touches fits
  /// the second-level cache, so a large factor passes through that once. Each field is an end.
  struct Stage {
    int singles;
    int supernodes;
    int opened;
  };

  UpdatePlan() = default;
  UpdatePlan(const EliminationOrder& order, Context& context);

  /// For each single column, the slots of its pairs i > j, with j varying fastest.
  std::vector<int> pair_slots;
  /// For each row below each supernode.
  std::vector<ColumnUpdate> columns;
  std::vector<Segment> segments;
  std::vector<Stage> stages;
  /// The supernodes, by the first stage that touches them.
  std::vector<int> opened;

 private:
  void plan_stages(const EliminationOrder& order);
  void add_supernode(const EliminationOrder& order, View<int> rows);
};

}  // namespace debiaslp::detail
