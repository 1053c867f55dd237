#pragma once

namespace debiaslp::detail {

/// Fewer doubles than this stay in the second-level cache, and asking for them only costs time.
inline constexpr int kCachedDoubles = 1 << 17;

/// Asks for values that will soon be read. The processor's own prefetching is lost where short
/// passes over memory alternate with other work.
inline void prefetch([[maybe_unused]] const double* values, [[maybe_unused]] int count) {
#ifdef __GNUC__
  constexpr int kLine = 8;
  for (int at = 0; at < count; at += kLine) __builtin_prefetch(values + at);
#endif
}

}  // namespace debiaslp::detail
