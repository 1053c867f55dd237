#include "linalg/sparse_cholesky.hpp"

namespace debiaslp::detail {
namespace {

// Each is at most about a millisecond of work.
constexpr int kSinglesPerCheck = 8192;
constexpr int kEntriesPerCheck = 1 << 16;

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
  local_.resize(static_cast<std::size_t>(strips) * kStrip * kStrip);
}

Strips SparseCholesky::strips_of(int group) {
  const Supernode& own = order_->supernodes[group - order_->singles];
  return {storage_.data() + own.storage, own.stride(),
          strips_for(own.width + order_->height(group))};
}

// The upper half of a wide supernode is never touched, and so takes no memory.
double* SparseCholesky::clear(Context& context) {
  const int singles = order_->singles;
  std::fill_n(storage_.data(), order_->start[singles] + singles, 0.0);
  for (int index = 0; index < length(order_->supernodes); ++index) {
    set_lower_zero(strips_of(singles + index), context);
  }
  return storage_.data();
}

void SparseCholesky::factor_singles(bool laplacian, Context& context) {
  const EliminationOrder& order = *order_;
  for (int j = 0; j < order.singles; ++j) {
    if ((j + 1) % kSinglesPerCheck == 0) context.check();
    const int height = order.height(j);
    double* below = storage_.data() + order.start[j] + j + 1;
    double pivot = laplacian ? 0.0 : -below[-1];
    for (int i = 0; laplacian && i < height; ++i) pivot += below[i];
    const double scale = pivot > (laplacian ? 0.0 : least_pivot_[j]) ? 1.0 / std::sqrt(pivot) : 0.0;
    inverse_root_[j] = scale;
    for (int i = 0; i < height; ++i) below[i] *= scale;
    order.updates.add_outer_product(order.start[j], height, below, 1.0, storage_.data());
  }
}

void SparseCholesky::update_later_groups(int group, Context& context) {
  const EliminationOrder& order = *order_;
  const Strips l = strips_of(group);
  const int width = order.supernodes[group - order.singles].width;
  const int height = order.height(group);
  if (height == 0) return;
  for (int strip = width / kStrip; strip < l.count; ++strip) {
    if (width * height > kEntriesPerCheck) context.check();
    kernels().gram_columns(l, strip, width, local_.data());
    const int top = strip * kStrip - width;
    for (int j = std::max(top, 0); j < std::min(top + kStrip, height); ++j) {
      const double* column = local_.data() + (j - top) * l.count * kStrip + width;
      order.updates.add_column(order.start[group], j, height, column, 1.0, storage_.data());
    }
  }
}

void SparseCholesky::factor(Pivoting pivoting, Context& context) {
  const EliminationOrder& order = *order_;
  const bool laplacian = pivoting == Pivoting::kLaplacian;
  least_pivot_.resize(laplacian ? 0 : order.size());
  for (int j = 0; j < length(least_pivot_); ++j) {
    least_pivot_[j] = -kLeastPivot * storage_[order.diagonal[j]];
  }
  factor_singles(laplacian, context);
  int group = order.singles;
  int checked = 0;
  for (const Supernode& own : order.supernodes) {
    if (own.storage - checked > kEntriesPerCheck) {
      context.check();
      checked = own.storage;
    }
    factor_columns(strips_of(group), own.width, laplacian ? nullptr : &least_pivot_[own.first],
                   &inverse_root_[own.first], context);
    update_later_groups(group++, context);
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
