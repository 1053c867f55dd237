#include "linalg/update_plan.hpp"

#include "linalg/elimination_order.hpp"

namespace debiaslp::detail {
namespace {

// With their supernodes, these take some hundred kilobytes in a planar graph.
constexpr int kSinglesPerStage = 512;

View<int> rows_of(const EliminationOrder& order, int group) {
  return {order.row.data() + order.start[group], static_cast<std::size_t>(order.height(group))};
}

}  // namespace

UpdatePlan::UpdatePlan(const EliminationOrder& order, Context& context) {
  std::size_t pairs = 0;
  for (int j = 0; j < order.singles; ++j) pairs += order.height(j) * (order.height(j) - 1) / 2;
  pair_slots.reserve(pairs);
  columns.reserve(length(order.row) - order.start[order.singles]);
  for (int group = 0; group + 1 < length(order.start); ++group) {
    if (group % kGroupsPerCheck == 0) context.check();
    const View<int> rows = rows_of(order, group);
    if (group >= order.singles) {
      add_supernode(order, rows);
      continue;
    }
    for (int i = 1; i < length(rows); ++i) {
      for (int j = 0; j < i; ++j) pair_slots.push_back(order.slot(rows[i], rows[j]));
    }
  }
  segments.shrink_to_fit();
  plan_stages(order);
}

void UpdatePlan::plan_stages(const EliminationOrder& order) {
  const int count = length(order.supernodes);
  const auto for_each_target = [&](int group, const auto& visit) {
    for (const int row : rows_of(order, group)) {
      if (row >= order.singles) visit(order.group_of(row) - order.singles);
    }
  };
  std::vector<int> last_single(count, -1);
  for (int j = 0; j < order.singles; ++j) {
    for_each_target(j, [&](int target) { last_single[target] = j; });
  }
  Mask is_open(count, 0);
  const auto open = [&](int supernode) {
    if (!std::exchange(is_open[supernode], 1)) opened.push_back(supernode);
  };
  for (int single = 0, supernode = 0; single < order.singles || supernode < count;) {
    const int end = std::min(single + kSinglesPerStage, order.singles);
    for (; single < end; ++single) for_each_target(single, open);
    for (; supernode < count && last_single[supernode] < end; ++supernode) {
      open(supernode);
      for_each_target(order.singles + supernode, open);
    }
    stages.push_back({single, supernode, length(opened)});
  }
}

// Rows that are columns of one later supernode share its segments.
void UpdatePlan::add_supernode(const EliminationOrder& order, View<int> rows) {
  int segment = 0;
  for (int j = 0; j < length(rows); ++j) {
    const int target = order.group_of(rows[j]);
    if (j == 0 || target != order.group_of(rows[j - 1])) {
      segment = length(segments);
      for (int i = j; i < length(rows); ++i) {
        const int offset = order.row_offset(target, rows[i]);
        const int lane = offset % kStrip;
        if (i > j && segments.back().strip == offset - lane && segments.back().end_lane == lane) {
          ++segments.back().end_lane;
        } else {
          segments.push_back({offset - lane, i - lane, lane, lane + 1});
        }
      }
      require_factor_within_limit(static_cast<double>(segments.size()));
    }
    if (j >= segments[segment].row + segments[segment].end_lane) ++segment;
    columns.push_back({order.column_slot(rows[j]), segment, length(segments)});
  }
}

}  // namespace debiaslp::detail
