#include "linalg/dense_cholesky.hpp"

#include <debiaslp/limits.hpp>

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

constexpr int kPanelStrips = 6;        // a panel's rows stay in the second-level cache
constexpr int kTaskStrips = 6;         // whole register tiles, and several tasks a thread
constexpr double kParallelWork = 4e6;  // multiply-adds that repay starting a thread
constexpr int kStripsPerCheck = 32;    // a few megabytes at most

void update_panel(Strips target, Strips source, int first, int last, int depth, Context& context) {
  const int below = target.count - first;
  if (1.0 * below * (last - first) * kStrip * kStrip * depth < kParallelWork) {
    kernels().rank_update(target, source, first, target.count, first, last, 0, depth);
    return;
  }
  context.parallel_for((below + kTaskStrips - 1) / kTaskStrips, [&](int task, int /*worker*/) {
    context.check();
    const int top = first + task * kTaskStrips;
    kernels().rank_update(target, source, top, std::min(top + kTaskStrips, target.count), first,
                          last, 0, depth);
  });
}

}  // namespace

void set_lower_zero(Strips l, Context& context) {
  for (int strip = 0; strip < l.count; ++strip) {
    if ((strip + 1) % kStripsPerCheck == 0) context.check();
    const std::ptrdiff_t lower = (strip + 1) * kStrip * kStrip;
    std::fill_n(l.data + strip * l.stride, std::min(lower, l.stride), 0.0);
  }
}

void factor_columns(Strips l, int width, const double* least_pivot, double* inverse_root,
                    Context& context) {
  const Kernels& kernel = kernels();
  const int whole = width / kStrip;
  for (int first = 0; first < whole; first += kPanelStrips) {
    const int last = std::min(first + kPanelStrips, whole);
    if (first > 0) update_panel(l, l, first, last, first * kStrip, context);
    for (int strip = first; strip < last; ++strip) {
      kernel.rank_update(l, l, strip, l.count, strip, strip + 1, first * kStrip, strip * kStrip);
      kernel.eliminate(l, strip, kStrip, least_pivot, inverse_root);
    }
  }
  if (const int rest = width % kStrip; rest > 0) {
    if (whole > 0) kernel.update_last_columns(l, whole, rest);
    kernel.eliminate(l, whole, rest, least_pivot, inverse_root);
  }
}

void StripMatrix::resize(int rows, int columns) {
  require_within_limit(static_cast<double>(rows) * columns, limits::kFactorEntries,
                       "The problem's dense Newton system", "Use fewer constraints");
  strips_ = strips_for(rows);
  columns_ = strips_for(columns) * kStrip;
  // One spare column keeps strips from sharing cache sets.
  stride_ = static_cast<std::ptrdiff_t>(columns_ + 1) * kStrip;
  data_.resize(strips_ * stride_);
}

void StripMatrix::set_zero(Context& context) {
  for (int strip = 0; strip < strips_; ++strip) {
    if ((strip + 1) % kStripsPerCheck == 0) context.check();
    std::fill_n(data_.data() + strip * stride_, stride_, 0.0);
  }
}

void StripMatrix::negate_lower() {
  for (int strip = 0; strip < strips_; ++strip) {
    double* entries = data_.data() + strip * stride_;
    for (int e = 0; e < (strip + 1) * kStrip * kStrip; ++e) entries[e] = -entries[e];
  }
}

void DenseCholesky::resize(int size) {
  size_ = size;
  matrix_.resize(size, size);
  inverse_root_.assign(matrix_.padded_rows(), 0.0);
  least_pivot_.assign(matrix_.padded_rows(), 0.0);
}

void DenseCholesky::add_gram(StripMatrix& w, Context& context) {
  const int strips = matrix_.strips().count;
  for (int first = 0; first < strips; first += kPanelStrips) {
    update_panel(matrix_.strips(), w.strips(), first, std::min(first + kPanelStrips, strips),
                 w.padded_columns(), context);
  }
}

void DenseCholesky::factor(Pivoting pivoting, Context& context) {
  factor_columns(matrix_.strips(), size_,
                 pivoting == Pivoting::kLaplacian ? nullptr : least_pivot_.data(),
                 inverse_root_.data(), context);
}

}  // namespace debiaslp::detail
