#pragma once

#include <cstdint>

namespace debiaslp::detail {

/// A one-to-one map in which every bit of x changes about half the bits of the result.
std::uint64_t scramble(std::uint64_t x);

/// SplitMix64, which is free to seed for every replicate. The standard library's distributions
/// differ between platforms, where a seed would not mean the same replicates.
class Random {
 public:
  /// Each stream of a seed is independent of the others.
  Random(std::uint64_t seed, std::uint64_t stream);

  /// In (0, 1).
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }
  int below(int count) { return static_cast<int>(uniform() * count); }
  std::uint64_t bits() { return next(); }
  double normal();
  /// With unit scale.
  double gamma(double shape);
  /// Its time does not grow with `trials`.
  double binomial(double trials, double p);

 private:
  double binomial_by_inversion(double trials, double p);
  double binomial_by_rejection(double n, double p);

  std::uint64_t next();

  std::uint64_t state_;
};

}  // namespace debiaslp::detail
