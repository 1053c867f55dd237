#pragma once

#include "kernels/pack.hpp"

#ifdef __GNUC__
#define DEBIASLP_UNROLL _Pragma("GCC unroll 32")
#else
#define DEBIASLP_UNROLL
#endif

// Eigen's Cholesky cannot take each pivot from its column's sum, nor skip a zero pivot.
namespace debiaslp::detail::DEBIASLP_ISA {

inline constexpr int kPacks = kStrip / kWidth;  // in one column of a strip
inline constexpr std::ptrdiff_t kColumn = kStrip;
inline constexpr std::ptrdiff_t kTile = kColumn * kStrip;

// A tile of the product stays in registers: 24 of 32 with AVX-512, else 8 of 16.
inline constexpr int kTileStrips = kWidth == 8 ? 3 : 1;
inline constexpr int kTileColumns = kWidth;
// The left operand of a tile fits the first-level cache.
inline constexpr int kDepth = 128;

template <int StripCount>
void update_tile(double* c, std::ptrdiff_t c_stride, const double* left, std::ptrdiff_t left_stride,
                 const double* right, int depth) {
  constexpr int kRows = StripCount * kPacks;
  const auto offset = [](int row, std::ptrdiff_t stride) {
    return row / kPacks * stride + std::ptrdiff_t{row % kPacks} * kWidth;
  };
  Pack sum[kTileColumns][kRows];
  DEBIASLP_UNROLL
  for (int e = 0; e < kTileColumns * kRows; ++e) {
    sum[e / kRows][e % kRows] = Pack::load(c + offset(e % kRows, c_stride) + e / kRows * kColumn);
  }
  for (int k = 0; k < depth; ++k, left += kStrip, right += kStrip) {
    Pack rows[kRows];
    DEBIASLP_UNROLL
    for (int i = 0; i < kRows; ++i) rows[i] = Pack::load(left + offset(i, left_stride));
    DEBIASLP_UNROLL
    for (int j = 0; j < kTileColumns; ++j) {
      const Pack factor = Pack::all(right[j]);
      DEBIASLP_UNROLL
      for (int i = 0; i < kRows; ++i) sum[j][i] = fma(rows[i], factor, sum[j][i]);
    }
  }
  DEBIASLP_UNROLL
  for (int e = 0; e < kTileColumns * kRows; ++e) {
    sum[e / kRows][e % kRows].store(c + offset(e % kRows, c_stride) + e / kRows * kColumn);
  }
}

inline void rank_update(Strips c, Strips a, int i0, int i1, int j0, int j1, int k0, int k1) {
  for (int group = i0; group < i1; group += kTileStrips) {
    const int end = group + kTileStrips < i1 ? group + kTileStrips : i1;
    for (int k = k0; k < k1; k += kDepth) {
      const int depth = k1 - k < kDepth ? k1 - k : kDepth;
      for (int j = j0; j < j1 && j < end; ++j) {
        const int i = group > j ? group : j;
        const auto tile = end - i == 1   ? update_tile<1>
                          : end - i == 2 ? update_tile<(kTileStrips + 1) / 2>
                                         : update_tile<kTileStrips>;
        for (int column = 0; column < kStrip; column += kTileColumns) {
          tile(c.data + i * c.stride + j * kTile + column * kColumn, c.stride,
               a.data + i * a.stride + k * kColumn, a.stride,
               a.data + j * a.stride + k * kColumn + column, depth);
        }
      }
    }
  }
}

inline double inverse_sqrt(double value) { return 1.0 / Eigen::internal::psqrt(value); }

/// Column J of the strip: takes in the columns before it, then is divided by its pivot's root.
template <int J>
void eliminate_from(Strips l, int strip, int columns, const double* least_pivot,
                    double* inverse_root) {
  static constexpr double kBelow[2 * kStrip] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
  double* const top = l.data + strip * (l.stride + kTile);
  const int strips = l.count - strip;
  Pack factor[kStrip];
  double diagonal = top[J * kColumn + J];
  DEBIASLP_UNROLL
  for (int k = 0; k < J; ++k) {
    const double entry = top[k * kColumn + J];
    factor[k] = Pack::all(entry);
    diagonal += entry * entry;
  }
  Pack total = Pack::all(0.0);
  for (int s = 0; s < strips; ++s) {
    for (int lane = 0; lane < kStrip; lane += kWidth) {
      double* row = top + s * l.stride + lane;
      Pack entry = Pack::load(row + J * kColumn);
      DEBIASLP_UNROLL
      for (int k = 0; k < J; ++k) entry = fma(Pack::load(row + k * kColumn), factor[k], entry);
      if (s == 0) entry = entry * Pack::load(kBelow + (kStrip - 1 - J) + lane);
      entry.store(row + J * kColumn);
      total = total + entry;
    }
  }
  const int column = strip * kStrip + J;
  const double pivot = least_pivot ? -diagonal : total.sum();
  const double scale =
      pivot > (least_pivot ? least_pivot[column] : 0.0) ? inverse_sqrt(pivot) : 0.0;
  inverse_root[column] = scale;
  for (int s = 0; s < strips; ++s) {
    for (int lane = 0; lane < kStrip; lane += kWidth) {
      double* entry = top + s * l.stride + J * kColumn + lane;
      (Pack::load(entry) * Pack::all(scale)).store(entry);
    }
  }
  if constexpr (J + 1 < kStrip) {
    if (J + 1 < columns) eliminate_from<J + 1>(l, strip, columns, least_pivot, inverse_root);
  }
}

/// y[0, 8) += strip · x, for a number of columns that is a multiple of 8.
inline void add_strip_product(const double* strip, int columns, const double* x, double* y) {
  for (int lane = 0; lane < kStrip; lane += kWidth) {
    Pack sum[4] = {Pack::load(y + lane), Pack::all(0.0), Pack::all(0.0), Pack::all(0.0)};
    for (int k = 0; k < columns; k += 4) {
      DEBIASLP_UNROLL
      for (int u = 0; u < 4; ++u) {
        sum[u] = fma(Pack::load(strip + (k + u) * kColumn + lane), Pack::all(x[k + u]), sum[u]);
      }
    }
    ((sum[0] + sum[1]) + (sum[2] + sum[3])).store(y + lane);
  }
}

/// y[0, 8) += (8 columns of the strips [first, last))ᵀ · x.
inline void add_transposed_product(Strips a, int column, int first, int last, const double* x,
                                   double* y) {
  Pack sum[kStrip];
  DEBIASLP_UNROLL
  for (Pack& entry : sum) entry = Pack::all(0.0);
  for (int s = first; s < last; ++s) {
    for (int lane = 0; lane < kStrip; lane += kWidth) {
      const double* row = a.data + s * a.stride + column * kColumn + lane;
      const Pack value = Pack::load(x + s * kColumn + lane);
      DEBIASLP_UNROLL
      for (int j = 0; j < kStrip; ++j) sum[j] = fma(Pack::load(row + j * kColumn), value, sum[j]);
    }
  }
  DEBIASLP_UNROLL
  for (int j = 0; j < kStrip; ++j) y[j] += sum[j].sum();
}

/// Solves for the first `strips` strips of x.
inline void substitute_forward(Strips l, int strips, const double* inverse_root, double* x) {
  for (int s = 0; s < strips; ++s) {
    double* own = x + s * kColumn;
    const double* tile = l.data + s * (l.stride + kTile);
    if (s > 0) add_strip_product(l.data + s * l.stride, s * kStrip, x, own);
    DEBIASLP_UNROLL
    for (int j = 0; j < kStrip; ++j) {
      double value = own[j];
      DEBIASLP_UNROLL
      for (int k = 0; k < j; ++k) value += tile[k * kColumn + j] * own[k];
      own[j] = value * inverse_root[s * kStrip + j];
    }
  }
}

/// The same with the transpose, given the rest of x.
inline void substitute_backward(Strips l, int strips, const double* inverse_root, double* x) {
  for (int s = strips - 1; s >= 0; --s) {
    double* own = x + s * kColumn;
    const double* tile = l.data + s * (l.stride + kTile);
    if (s + 1 < l.count) add_transposed_product(l, s * kStrip, s + 1, l.count, x, own);
    DEBIASLP_UNROLL
    for (int j = kStrip - 1; j >= 0; --j) {
      double value = own[j];
      DEBIASLP_UNROLL
      for (int i = kStrip - 1; i > j; --i) value += tile[j * kColumn + i] * own[i];
      own[j] = value * inverse_root[s * kStrip + j];
    }
  }
}

inline void substitute(Strips l, int size, const double* inverse_root, double* x) {
  const int whole = size / kStrip;
  substitute_forward(l, whole, inverse_root, x);
  if (const int top = whole * kStrip; top < size) {
    const double* last = l.data + whole * l.stride;
    if (whole > 0) add_strip_product(last, top, x, x + top);
    for (int j = top; j < size; ++j) {
      double value = x[j];
      for (int k = top; k < j; ++k) value += last[k * kColumn + (j - top)] * x[k];
      x[j] = value * inverse_root[j];
    }
    for (int j = size - 1; j >= top; --j) {
      double value = x[j];
      for (int i = size - 1; i > j; --i) value += last[j * kColumn + (i - top)] * x[i];
      x[j] = value * inverse_root[j];
    }
  }
  substitute_backward(l, whole, inverse_root, x);
}

inline void multiply(Strips a, int columns, const double* x, double* y) {
  for (int s = 0; s < a.count; ++s) {
    add_strip_product(a.data + s * a.stride, columns, x, y + s * kColumn);
  }
}

inline void multiply_transposed(Strips a, int columns, const double* x, double* y) {
  constexpr int kStreams = 16;  // strips read at once: what the prefetcher can follow
  for (int j = 0; j < columns; ++j) y[j] = 0.0;
  for (int s = 0; s < a.count; s += kStreams) {
    const int last = s + kStreams < a.count ? s + kStreams : a.count;
    for (int j = 0; j < columns; j += kStrip) add_transposed_product(a, j, s, last, x, y + j);
  }
}

inline double set_column(Strips a, int column, const double* weight, int count) {
  const double total = sum_of(weight, count);
  const double scale = total > 0.0 ? inverse_sqrt(total) : 0.0;
  double* const out = a.data + column * kColumn;
  over_packs(count, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    for (unsigned i = begin; i < static_cast<unsigned>(end); i += V::kWidth) {
      (V::load(weight + i) * V::all(scale)).store(out + i / kStrip * a.stride + i % kStrip);
    }
  });
  return scale;
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
