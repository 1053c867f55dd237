#include "linalg/dense_cholesky.hpp"

#include <debiaslp/limits.hpp>

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

constexpr int kPanelStrips = 6;        // a panel's rows stay in the second-level cache
constexpr int kTaskStrips = 6;         // whole register tiles, and several tasks a thread
constexpr double kParallelWork = 4e6;  // multiply-adds that repay starting a thread
constexpr int kStripsPerCheck = 32;    // a few megabytes at most

int strips_for(int size) { return (size + kStrip - 1) / kStrip; }

}  // namespace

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

void StripMatrix::set_lower_zero(Context& context) {
  for (int strip = 0; strip < strips_; ++strip) {
    if ((strip + 1) % kStripsPerCheck == 0) context.check();
    std::fill_n(data_.data() + strip * stride_, (strip + 1) * kStrip * kStrip, 0.0);
  }
}

void StripMatrix::negate_lower() {
  for (int strip = 0; strip < strips_; ++strip) {
    double* entries = data_.data() + strip * stride_;
    for (int e = 0; e < (strip + 1) * kStrip * kStrip; ++e) entries[e] = -entries[e];
  }
}

void DenseCholesky::resize(int size) {
  matrix_.resize(size, size);
  inverse_root_.assign(matrix_.padded_rows(), 0.0);
  least_pivot_.assign(matrix_.padded_rows(), 0.0);
}

void DenseCholesky::update_panel(Strips source, int first, int last, int depth, Context& context) {
  const Strips target = matrix_.strips();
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

void DenseCholesky::add_gram(StripMatrix& w, Context& context) {
  const int strips = matrix_.strips().count;
  for (int first = 0; first < strips; first += kPanelStrips) {
    update_panel(w.strips(), first, std::min(first + kPanelStrips, strips), w.padded_columns(),
                 context);
  }
}

void DenseCholesky::factor(Pivoting pivoting, Context& context) {
  const Kernels& kernel = kernels();
  const Strips l = matrix_.strips();
  const double* least = pivoting == Pivoting::kLaplacian ? nullptr : least_pivot_.data();
  for (int first = 0; first < l.count; first += kPanelStrips) {
    const int last = std::min(first + kPanelStrips, l.count);
    update_panel(l, first, last, first * kStrip, context);
    for (int strip = first; strip < last; ++strip) {
      kernel.rank_update(l, l, strip, l.count, strip, strip + 1, first * kStrip, strip * kStrip);
      kernel.eliminate(l, strip, least, inverse_root_.data());
    }
  }
}

}  // namespace debiaslp::detail
