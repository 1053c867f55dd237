#pragma once

#include "kernels/dense_kernels.hpp"

// A supernode is a trapezoid in strips, whose width need not be a multiple of 8. The strip that
// holds its last few pivots then also holds its first rows below them.
namespace debiaslp::detail::DEBIASLP_ISA {

/// sum[j] = Σ left(lanes, k) right(j, k) over the first `depth` columns of two strips.
EIGEN_ALWAYS_INLINE void multiply_strips(const double* left, const double* right, int depth,
                                         Pack (&sum)[kStrip]) {
  DEBIASLP_UNROLL
  for (Pack& entry : sum) entry = Pack::all(0.0);
  for (int k = 0; k < depth; ++k, left += kStrip, right += kStrip) {
    const Pack rows = Pack::load(left);
    DEBIASLP_UNROLL
    for (int j = 0; j < kStrip; ++j) sum[j] = fma(rows, Pack::all(right[j]), sum[j]);
  }
}

inline void gram_columns(Strips l, int strip, int width, double* out) {
  const std::ptrdiff_t rows = l.count * kColumn;
  for (int s = strip; s < l.count; ++s) {
    for (int lane = 0; lane < kStrip; lane += kWidth) {
      Pack sum[kStrip];
      multiply_strips(l.data + s * l.stride + lane, l.data + strip * l.stride, width, sum);
      DEBIASLP_UNROLL
      for (int j = 0; j < kStrip; ++j) sum[j].store(out + j * rows + s * kColumn + lane);
    }
  }
}

/// to[k] += from[k] for k in [first, end), within one strip. Whatever the others hold adds zero.
EIGEN_ALWAYS_INLINE void add_lanes(const double* from, int first, int end, double* to) {
#if defined(EIGEN_VECTORIZE_AVX512)
  const auto mask = static_cast<__mmask8>((1U << end) - (1U << first));
  (Pack::load(to) + Pack{_mm512_maskz_loadu_pd(mask, from)}).store(to);
#else
  static constexpr double kLane[kStrip] = {0, 1, 2, 3, 4, 5, 6, 7};
  using namespace Eigen::internal;
  DEBIASLP_UNROLL
  for (int at = 0; at < kStrip; at += kWidth) {
    const auto lane = Pack::load(kLane + at).v;
    const auto mask = pand(pcmp_le(Pack::all(first).v, lane), pcmp_lt(lane, Pack::all(end).v));
    (Pack::load(to + at) + Pack{pand(mask, Pack::load(from + at).v)}).store(to + at);
  }
#endif
}

inline void add_columns(const double* products, std::ptrdiff_t stride, int first, int end,
                        const ColumnUpdate* columns, const Segment* segments, double* storage) {
  for (int j = first; j < end; ++j, products += stride) {
    const ColumnUpdate own = columns[j];
    double* column = storage + own.slot;
    const Segment* segment = segments + own.first_segment;
    add_lanes(products + segment->row, j - segment->row, segment->end_lane,
              column + segment->strip);
    for (++segment; segment != segments + own.end_segment; ++segment) {
      add_lanes(products + segment->row, segment->first_lane, segment->end_lane,
                column + segment->strip);
    }
  }
}

inline void update_last_columns(Strips l, int strip, int columns) {
  for (int s = strip; s < l.count; ++s) {
    for (int lane = 0; lane < kStrip; lane += kWidth) {
      double* row = l.data + s * l.stride + lane;
      Pack sum[kStrip];
      multiply_strips(row, l.data + strip * l.stride, strip * kStrip, sum);
      row += strip * kTile;
      DEBIASLP_UNROLL
      for (int j = 0; j < kStrip; ++j) {
        if (j < columns) (Pack::load(row + j * kColumn) + sum[j]).store(row + j * kColumn);
      }
    }
  }
}

/// y[0, 8) = strip · x
EIGEN_ALWAYS_INLINE void set_strip_product(const double* strip, int columns, const double* x,
                                           double* y) {
  for (int lane = 0; lane < kStrip; lane += kWidth) {
    Pack even = Pack::all(0.0);
    Pack odd = even;
    int k = 0;
    for (; k + 1 < columns; k += 2) {
      even = fma(Pack::load(strip + k * kColumn + lane), Pack::all(x[k]), even);
      odd = fma(Pack::load(strip + (k + 1) * kColumn + lane), Pack::all(x[k + 1]), odd);
    }
    if (k < columns) even = fma(Pack::load(strip + k * kColumn + lane), Pack::all(x[k]), even);
    (even + odd).store(y + lane);
  }
}

inline void solve_lower(Strips l, int width, const double* inverse_root, double* x, double* below) {
  const int whole = width / kStrip;
  substitute_forward(l, whole, inverse_root, x);
  const int top = whole * kStrip;
  if (top < width) {
    const double* strip = l.data + whole * l.stride;
    set_strip_product(strip, top, x, below + top);
    for (int j = top; j < width; ++j) {
      double value = x[j] + below[j];
      for (int k = top; k < j; ++k) value += strip[k * kColumn + (j - top)] * x[k];
      x[j] = value * inverse_root[j];
    }
  }
  for (int s = whole; s < l.count; ++s) {
    set_strip_product(l.data + s * l.stride, width, x, below + s * kColumn);
  }
}

inline void solve_upper(Strips l, int width, const double* inverse_root, double* x, double* below) {
  const int whole = width / kStrip;
  const int top = whole * kStrip;
  for (int j = top; j < width; ++j) below[j] = 0.0;
  for (int j = width - 1; j >= top; --j) {
    const double* column = l.data + j * kColumn;
    Pack sum = Pack::all(0.0);
    for (int s = whole; s < l.count; ++s) {
      for (int lane = 0; lane < kStrip; lane += kWidth) {
        sum = fma(Pack::load(column + s * l.stride + lane), Pack::load(below + s * kColumn + lane),
                  sum);
      }
    }
    double value = x[j] + sum.sum();
    for (int i = width - 1; i > j; --i) value += column[whole * l.stride + (i - top)] * x[i];
    x[j] = value * inverse_root[j];
  }
  if (whole == 0) return;
  for (int j = 0; j < width; ++j) below[j] = x[j];
  substitute_backward(l, whole, inverse_root, below);
  for (int j = 0; j < top; ++j) x[j] = below[j];
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
