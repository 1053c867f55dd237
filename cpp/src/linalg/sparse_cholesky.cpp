#include "linalg/sparse_cholesky.hpp"

#include <array>
#include <numeric>

#include "linalg/elimination_tree.hpp"
#include "support/prefetch.hpp"
#include "support/with_constant.hpp"

namespace debiaslp::detail {
namespace {

// At most about a millisecond of work.
constexpr int kEntriesPerCheck = 1 << 16;
// A solve asks for the entries this far ahead of a small supernode. A large one is a stream that
// the processor follows itself.
constexpr int kFetchDistance = 1024;
constexpr int kLargestFetch = 2048;

}  // namespace

SparseCholesky::SparseCholesky(std::shared_ptr<const EliminationOrder> order)
    : order_(std::move(order)),
      storage_(order_->storage),
      inverse_root_(order_->size()),
      ordered_(order_->size()) {
  int strips = 0;
  for (int index = 0; index < length(order_->supernodes); ++index) {
    strips = std::max(strips, strips_of(order_->singles + index).count);
  }
  local_.resize(static_cast<std::size_t>(strips) * kStrip * kStrip + 2 * kStrip);
}

Strips SparseCholesky::strips_of(int group) {
  const Supernode& own = order_->supernodes[group - order_->singles];
  return {storage_.data() + own.storage, own.stride(),
          strips_for(own.width + order_->height(group))};
}

void SparseCholesky::clear_singles() {
  std::fill_n(storage_.data(), order_->start[order_->singles] + order_->singles, 0.0);
}

// The upper half of a wide supernode is never touched, and so takes no memory.
double* SparseCholesky::clear(Context& context) {
  clear_singles();
  for (int index = 0; index < length(order_->supernodes); ++index) {
    set_lower_zero(strips_of(order_->singles + index), context);
  }
  return storage_.data();
}

/// Returns the next column's pair slots.
template <bool kLaplacian>
const int* SparseCholesky::factor_single(int j, const int* pair_slot) {
  const EliminationOrder& order = *order_;
  double* const storage = storage_.data();
  with_constant<kSingleHeight>(order.height(j), [&order, storage, j, pair_slot, this](auto height) {
    const int* slot = pair_slot;
    double* below = storage + order.start[j] + j + 1;
    double pivot = kLaplacian ? 0.0 : -below[-1];
    for (int i = 0; kLaplacian && i < height; ++i) pivot += below[i];
    const double least = kLaplacian ? 0.0 : least_pivot_[j];
    const double scale = inverse_root_[j] = pivot > least ? 1.0 / std::sqrt(pivot) : 0.0;
    std::array<double, decltype(height)::value> own;
    for (int i = 0; i < height; ++i) own[i] = below[i] *= scale;
    for (int i = 0; i < height; ++i) {
      for (int k = 0; k < i; ++k) storage[*slot++] += own[i] * own[k];
      // The Laplacian rule reads no diagonal.
      if (!kLaplacian) storage[order.diagonal[order.row[order.start[j] + i]]] += own[i] * own[i];
    }
  });
  return pair_slot + order.height(j) * (order.height(j) - 1) / 2;
}

void SparseCholesky::update_later_groups(int group, Context& context) {
  const EliminationOrder& order = *order_;
  const Strips l = strips_of(group);
  const int width = order.supernodes[group - order.singles].width;
  const int height = order.height(group);
  if (height == 0) return;
  const Kernels& kernel = kernels();
  const ColumnUpdate* columns =
      order.updates.columns.data() + (order.start[group] - order.start[order.singles]);
  double* const products = local_.data() + kStrip;
  const std::ptrdiff_t stride = std::ptrdiff_t{l.count} * kStrip;
  for (int strip = width / kStrip; strip < l.count; ++strip) {
    if (width * height > kEntriesPerCheck) context.check();
    kernel.gram_columns(l, strip, width, products);
    const int top = strip * kStrip - width;
    const int first = std::max(top, 0);
    kernel.add_columns(products + (first - top) * stride + width, stride, first,
                       std::min(top + kStrip, height), columns, order.updates.segments.data(),
                       storage_.data());
  }
}

/// Calls open(supernode) before anything is added to it, and assemble(supernode) before its pivots.
template <bool kLaplacian, class Open, class Assemble>
void SparseCholesky::factor_stages(const Open& open, const Assemble& assemble, Context& context) {
  const EliminationOrder& order = *order_;
  const int* pair_slot = order.updates.pair_slots.data();
  UpdatePlan::Stage done{0, 0, 0};
  int checked = 0;
  for (const UpdatePlan::Stage& stage : order.updates.stages) {
    if (done.singles > 0) context.check();
    for (; done.opened < stage.opened; ++done.opened) open(order.updates.opened[done.opened]);
    for (; done.singles < stage.singles; ++done.singles) {
      pair_slot = factor_single<kLaplacian>(done.singles, pair_slot);
    }
    for (; done.supernodes < stage.supernodes; ++done.supernodes) {
      const Supernode& own = order.supernodes[done.supernodes];
      if (own.storage - checked > kEntriesPerCheck) {
        context.check();
        checked = own.storage;
      }
      assemble(done.supernodes);
      const int group = order.singles + done.supernodes;
      factor_columns(strips_of(group), own.width, kLaplacian ? nullptr : &least_pivot_[own.first],
                     &inverse_root_[own.first], context);
      update_later_groups(group, context);
    }
  }
}

void SparseCholesky::factor(Context& context) {
  least_pivot_.resize(order_->size());
  for (int j = 0; j < length(least_pivot_); ++j) {
    least_pivot_[j] = -kLeastPivot * storage_[order_->diagonal[j]];
  }
  const auto is_done = [](int /*supernode*/) {};
  factor_stages<false>(is_done, is_done, context);
}

void SparseCholesky::factor_laplacian(const double* weight, Context& context) {
  const auto add_edges = [&](int part) {
    for (int at = edge_start_[part]; at < edge_start_[part + 1]; ++at) {
      storage_[edges_[at].slot] += weight[edges_[at].index];
    }
  };
  clear_singles();
  add_edges(0);
  factor_stages<true>(
      [&](int supernode) { set_lower_zero(strips_of(order_->singles + supernode), context); },
      [&](int supernode) { add_edges(1 + supernode); }, context);
}

void SparseCholesky::set_edges(View<std::pair<int, int>> ends) {
  const EliminationOrder& order = *order_;
  const auto part_of = [&](int column) {
    return std::max(order.group_of(column) + 1 - order.singles, 0);
  };
  const auto positions = [&](int edge) {
    return std::minmax(order.position[ends[edge].first], order.position[ends[edge].second]);
  };
  edge_start_.assign(order.supernodes.size() + 2, 0);
  for (int edge = 0; edge < length(ends); ++edge) ++edge_start_[part_of(positions(edge).first)];
  std::partial_sum(edge_start_.begin(), edge_start_.end(), edge_start_.begin());
  edges_.resize(ends.size());
  for (int edge = length(ends) - 1; edge >= 0; --edge) {
    const auto [column, row] = positions(edge);
    edges_[--edge_start_[part_of(column)]] = {order.slot(row, column), edge};
  }
}

std::vector<int> SparseCholesky::replace_skipped_pivots() {
  std::vector<int> skipped;
  for (int j = 0; j < order_->size(); ++j) {
    if (inverse_root_[j] != 0.0) continue;
    inverse_root_[j] = 1.0;
    skipped.push_back(j);
  }
  return skipped;
}

void SparseCholesky::fetch_beside(int group, int distance) {
  if (order_->storage < kCachedDoubles) return;
  const Strips l = strips_of(group);
  const int size = static_cast<int>(l.count * l.stride);
  const int first = static_cast<int>(l.data - storage_.data()) + distance;
  if (size <= kLargestFetch && first >= 0 && first + size <= order_->storage) {
    prefetch(l.data + distance, size);
  }
}

void SparseCholesky::solve_lower(double* x) {
  const EliminationOrder& order = *order_;
  const int* row = order.row.data();
  for (int j = 0; j < order.singles; ++j) {
    const double* column = storage_.data() + j + 1;
    const double value = x[j] *= inverse_root_[j];
    for (int e = order.start[j]; e < order.start[j + 1]; ++e) x[row[e]] += column[e] * value;
  }
  const Kernels& kernel = kernels();
  int group = order.singles;
  for (const Supernode& own : order.supernodes) {
    fetch_beside(group, kFetchDistance);
    kernel.solve_lower(strips_of(group), own.width, &inverse_root_[own.first], x + own.first,
                       local_.data());
    const double* product = local_.data() + own.width;
    for (int e = order.start[group]; e < order.start[group + 1]; ++e) x[row[e]] += *product++;
    ++group;
  }
}

void SparseCholesky::solve_upper(double* x) {
  const EliminationOrder& order = *order_;
  const int* row = order.row.data();
  const Kernels& kernel = kernels();
  for (int index = length(order.supernodes) - 1; index >= 0; --index) {
    const Supernode& own = order.supernodes[index];
    const int group = order.singles + index;
    const Strips l = strips_of(group);
    fetch_beside(group, -kFetchDistance);
    std::fill_n(local_.data() + (l.count - 1) * kStrip, kStrip, 0.0);
    double* below = local_.data() + own.width;
    for (int e = order.start[group]; e < order.start[group + 1]; ++e) *below++ = x[row[e]];
    kernel.solve_upper(l, own.width, &inverse_root_[own.first], x + own.first, local_.data());
  }
  for (int j = order.singles - 1; j >= 0; --j) {
    const double* column = storage_.data() + j + 1;
    double value = x[j];
    for (int e = order.start[j + 1] - 1; e >= order.start[j]; --e) value += column[e] * x[row[e]];
    x[j] = value * inverse_root_[j];
  }
}

void SparseCholesky::solve(double* x) {
  const std::vector<int>& node = order_->node;
  for (int j = 0; j < length(node); ++j) ordered_[j] = x[node[j]];
  solve_lower(ordered_.data());
  solve_upper(ordered_.data());
  for (int j = 0; j < length(node); ++j) x[node[j]] = ordered_[j];
}

}  // namespace debiaslp::detail
