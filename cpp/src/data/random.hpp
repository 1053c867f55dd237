#pragma once

#include <cstdint>
#include <random>

namespace debiaslp::detail {

/// The standard engine with distributions of our own, because the standard ones differ between
/// libraries: a seed would not mean the same replicates everywhere.
class Random {
 public:
  /// Each stream of a seed is independent of the others.
  Random(std::uint64_t seed, std::uint64_t stream);

  /// In (0, 1).
  double uniform() { return (static_cast<double>(engine_() >> 12) + 0.5) * 0x1p-52; }
  int below(int count) { return static_cast<int>(uniform() * count); }
  double normal();
  /// Its time does not grow with `trials`.
  double binomial(double trials, double p);

 private:
  double binomial_by_inversion(double trials, double p);
  double binomial_by_rejection(double trials, double p);

  std::mt19937_64 engine_;
};

}  // namespace debiaslp::detail
