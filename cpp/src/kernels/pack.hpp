#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "kernels/kernels.hpp"

namespace debiaslp::detail::DEBIASLP_ISA {

/// The widest vector of doubles, or with P = double a single one for the end of a loop.
template <class P>
struct Lanes {
  static constexpr int kWidth = sizeof(P) / sizeof(double);
  P v;

  static Lanes all(double value) { return {Eigen::internal::pset1<P>(value)}; }
  static Lanes load(const double* from) { return {Eigen::internal::ploadu<P>(from)}; }
  void store(double* to) const { Eigen::internal::pstoreu(to, v); }
  double sum() const { return Eigen::internal::predux(v); }
  double product() const { return Eigen::internal::predux_mul(v); }
  double largest() const { return Eigen::internal::predux_max(v); }
  double smallest() const { return Eigen::internal::predux_min(v); }

  friend Lanes operator+(Lanes a, Lanes b) { return {Eigen::internal::padd(a.v, b.v)}; }
  friend Lanes operator-(Lanes a, Lanes b) { return {Eigen::internal::psub(a.v, b.v)}; }
  friend Lanes operator*(Lanes a, Lanes b) { return {Eigen::internal::pmul(a.v, b.v)}; }
  friend Lanes operator/(Lanes a, Lanes b) { return {Eigen::internal::pdiv(a.v, b.v)}; }
  friend Lanes operator-(Lanes a) { return all(0.0) - a; }
  friend Lanes max(Lanes a, Lanes b) { return {Eigen::internal::pmax(a.v, b.v)}; }
  friend Lanes min(Lanes a, Lanes b) { return {Eigen::internal::pmin(a.v, b.v)}; }
  friend Lanes abs(Lanes a) { return {Eigen::internal::pabs(a.v)}; }
  /// a b + c
  friend Lanes fma(Lanes a, Lanes b, Lanes c) { return {Eigen::internal::pmadd(a.v, b.v, c.v)}; }
};

using Pack = Lanes<Eigen::internal::packet_traits<double>::type>;
using Single = Lanes<double>;
inline constexpr int kWidth = Pack::kWidth;

/// The first `count` values, up to a pack's width, and zeros after them. It reads no others.
EIGEN_ALWAYS_INLINE Pack load_first(const double* from, int count) {
#if defined(EIGEN_VECTORIZE_AVX512)
  return {_mm512_maskz_loadu_pd(static_cast<__mmask8>((1U << count) - 1), from)};
#elif defined(EIGEN_VECTORIZE_AVX2)
  const __m256i mask = _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_set_epi64x(3, 2, 1, 0));
  return {_mm256_maskload_pd(from, mask)};
#else
  if (count == kWidth) return Pack::load(from);
  double values[kWidth] = {};
  for (int i = 0; i < count; ++i) values[i] = from[i];
  return Pack::load(values);
#endif
}

/// Writes the first `count` lanes. AVX2's masked store is slower than this loop on AMD's
/// processors.
EIGEN_ALWAYS_INLINE void store_first(Pack pack, double* to, int count) {
#if defined(EIGEN_VECTORIZE_AVX512)
  _mm512_mask_storeu_pd(to, static_cast<__mmask8>((1U << count) - 1), pack.v);
#else
  double values[kWidth];
  pack.store(values);
  for (int i = 0; i < kWidth; ++i) {
    if (i < count) to[i] = values[i];
  }
#endif
}

/// Calls body(lanes, begin, end) for the whole packs in [0, count), then for the rest.
template <class Body>
EIGEN_ALWAYS_INLINE void over_packs(int count, const Body& body) {
  const int whole = count / kWidth * kWidth;
  if (whole > 0) body(Pack{}, 0, whole);
  if (whole < count) body(Single{}, whole, count);
}

EIGEN_ALWAYS_INLINE double sum_of(const double* values, int count) {
  double total = 0.0;
  over_packs(count, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    V sum = V::all(0.0);
    for (int i = begin; i < end; i += V::kWidth) sum = sum + V::load(values + i);
    total += sum.sum();
  });
  return total;
}

/// GCC takes Eigen's function for one without effect, and drops the call.
EIGEN_ALWAYS_INLINE void fetch(const double* at) {
#ifdef __GNUC__
  __builtin_prefetch(at);
#else
  Eigen::internal::prefetch(at);
#endif
}

/// Asks for the cache line one page on, since the processor's own prefetching stops at the end of a
/// page. The address may be past the array.
EIGEN_ALWAYS_INLINE void fetch_ahead(const double* at) {
  constexpr std::uintptr_t kPage = 4096;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  fetch(reinterpret_cast<const double*>(reinterpret_cast<std::uintptr_t>(at) + kPage));
}

inline double larger(double a, double b) { return a > b ? a : b; }

}  // namespace debiaslp::detail::DEBIASLP_ISA
