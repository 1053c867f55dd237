#pragma once

#include "kernels/dense_kernels.hpp"

// A small transport's row fits a few registers. The strips' loops would spend their time waiting
// for square roots, and for their own stores.
namespace debiaslp::detail::DEBIASLP_ISA {

/// One value for each head, and zeros up to a whole number of packs.
template <int kCount>
struct Row {
  Pack pack[kCount];

  template <class Make>
  static EIGEN_ALWAYS_INLINE Row of(const Make& make) {
    Row row;
    DEBIASLP_UNROLL
    for (int p = 0; p < kCount; ++p) row.pack[p] = make(p);
    return row;
  }
  static EIGEN_ALWAYS_INLINE Row zero() {
    return of([](int /*p*/) { return Pack::all(0.0); });
  }
  static EIGEN_ALWAYS_INLINE Row load(const double* from) {
    return of([=](int p) { return Pack::load(from + p * kWidth); });
  }
  /// Reads no more than `size` values.
  static EIGEN_ALWAYS_INLINE Row load(const double* from, int size) {
    return of([=](int p) {
      const int at = p * kWidth;
      return p + 1 < kCount ? Pack::load(from + at) : load_first(from + at, size - at);
    });
  }
  EIGEN_ALWAYS_INLINE void store(double* to) const {
    DEBIASLP_UNROLL
    for (int p = 0; p < kCount; ++p) pack[p].store(to + p * kWidth);
  }
  /// Writes no more than `size` values.
  EIGEN_ALWAYS_INLINE void store(double* to, int size) const {
    constexpr int kWhole = (kCount - 1) * kWidth;
    DEBIASLP_UNROLL
    for (int p = 0; p + 1 < kCount; ++p) pack[p].store(to + p * kWidth);
    store_first(pack[kCount - 1], to + kWhole, size - kWhole);
  }
  EIGEN_ALWAYS_INLINE double sum() const {
    Pack total = pack[0];
    DEBIASLP_UNROLL
    for (int p = 1; p < kCount; ++p) total = total + pack[p];
    return total.sum();
  }
  EIGEN_ALWAYS_INLINE Row operator*(const Row& other) const {
    return of([&](int p) { return pack[p] * other.pack[p]; });
  }
  EIGEN_ALWAYS_INLINE Row operator*(double factor) const {
    return of([&](int p) { return pack[p] * Pack::all(factor); });
  }
  EIGEN_ALWAYS_INLINE void add(double factor, const Row& other) {
    *this = of([&](int p) { return fma(other.pack[p], Pack::all(factor), pack[p]); });
  }
};

/// Calls body(zeros) with the shortest Row that holds this many heads.
template <int kCount = 1, class Body>
EIGEN_ALWAYS_INLINE void with_row(int heads, const Body& body) {
  if (heads <= kCount * kWidth) {
    body(Row<kCount>::zero());
  } else if constexpr (kCount * kWidth < kSmallSide) {
    with_row<kCount + 1>(heads, body);
  }
}

/// A node with no weight left is the last of its component, and is grounded. So is one whose weight
/// is too small to invert.
inline double inverse_or_zero(double total) { return total >= 0x1p-1022 ? 1.0 / total : 0.0; }

inline void factor_small(SmallFactor* factor, const double* d) {
  // From kSmallSide − k − 1 on, the first marks the heads after k, and the second marks k.
  static constexpr double kAfter[2 * kSmallSide] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                                                    1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  static constexpr double kAt[2 * kSmallSide] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1};
  SmallFactor& f = *factor;
  const int tails = f.tails;
  const std::ptrdiff_t heads = f.heads;
  with_row(f.heads, [&](auto zeros) {
    using R = decltype(zeros);
    for (int i = 0; i < tails; ++i) {
      const R weight = R::load(d + i * heads, f.heads);
      f.tail_inverse[i] = inverse_or_zero(weight.sum());
      (weight * f.tail_inverse[i]).store(f.tail_share[i]);
    }
    // Each head's weights to the later heads, and their shares of its total.
    alignas(64) double weight[kSmallSide][kSmallSide];
    alignas(64) double share[kSmallSide][kSmallSide];
    for (int k = 0; k < heads; ++k) {
      R sum = zeros;
      for (int i = 0; i < tails; ++i) sum.add(d[i * heads + k], R::load(f.tail_share[i]));
      sum.store(weight[k]);
    }
    R last = zeros;
    double last_inverse = 0.0;
    for (int k = 0; k < heads; ++k) {
      R sum = R::load(weight[k]);
      R reach = R::load(kAt + (kSmallSide - 1 - k));
      for (int j = 0; j + 1 < k; ++j) {
        sum.add(weight[j][k], R::load(share[j]));
        reach.add(share[j][k], R::load(f.reach[j]));
      }
      // The head before it is added apart, so that no sum over lanes waits for its division.
      const R after = R::load(kAfter + (kSmallSide - 1 - k));
      const double passed = k > 0 ? weight[k - 1][k] * last_inverse : 0.0;
      sum = sum * after;
      last = last * after;
      last_inverse = f.head_inverse[k] = inverse_or_zero(sum.sum() + passed * last.sum());
      sum.add(passed, last);
      if (k > 0) reach.add(passed, R::load(f.reach[k - 1]));
      (last = sum).store(weight[k]);
      (sum * last_inverse).store(share[k]);
      reach.store(f.reach[k]);
    }
  });
}

inline void solve_small(const SmallFactor* factor, double* rhs) {
  const SmallFactor& f = *factor;
  const int tails = f.tails;
  const int heads = f.heads;
  with_row(heads, [&](auto zeros) {
    using R = decltype(zeros);
    R load = zeros;
    for (int i = 0; i < tails; ++i) load.add(rhs[i], R::load(f.tail_share[i]));
    load.add(1.0, R::load(rhs + tails, heads));
    R dual = zeros;
    for (int k = 0; k < heads; ++k) {
      const R reach = R::load(f.reach[k]);
      dual.add((reach * load).sum() * f.head_inverse[k], reach);
    }
    dual.store(rhs + tails, heads);
    for (int i = 0; i < tails; ++i) {
      rhs[i] = rhs[i] * f.tail_inverse[i] + (R::load(f.tail_share[i]) * dual).sum();
    }
  });
}

inline void gather_small(int tails, int heads, const double* potential, double* out) {
  with_row(heads, [&](auto zeros) {
    using R = decltype(zeros);
    const R of_heads = R::load(potential + tails, heads);
    for (int i = 0; i < tails; ++i, out += heads) {
      const Pack own = Pack::all(potential[i]);
      const R row = R::of([&](int p) { return own - of_heads.pack[p]; });
      // The next rows overwrite what a whole one spills.
      if (sizeof(R) <= sizeof(double) * (tails - i) * heads) {
        row.store(out);
      } else {
        row.store(out, heads);
      }
    }
  });
}

inline void scatter_small(int tails, int heads, const double* flow, double* balance) {
  with_row(heads, [&](auto zeros) {
    using R = decltype(zeros);
    R of_heads = R::load(balance + tails, heads);
    for (int i = 0; i < tails; ++i, flow += heads) {
      const R row = R::load(flow, heads);
      of_heads.add(-1.0, row);
      balance[i] += row.sum();
    }
    of_heads.store(balance + tails, heads);
  });
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
