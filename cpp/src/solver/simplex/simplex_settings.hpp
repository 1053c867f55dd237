#pragma once

#include <cstdint>

// In the units of a BoundedProgram, where typical entries, costs and values are about 1.
namespace debiaslp::detail::simplex {

/// The first pass accepts violations of this size, which leaves it a choice among pivots.
inline constexpr double kRoughTolerance = 1e-9;
/// Later ones accept this share of a row's or a column's own terms, a hundredth of what the
/// certificate does,
inline constexpr double kOwnTermsTolerance = 1e-11;
/// and at most this share of the terms that a value was computed from, some 5,000 roundings.
inline constexpr double kNoiseTolerance = 1e-12;
/// The rounding that one step leaves, as a share of the largest change that it makes.
inline constexpr double kStepRounding = 1e-14;
/// A column's terms count for at most this multiple of its own cost, or of the least cost. Huge
/// duals that cancel then excuse nothing.
inline constexpr double kLargestDualTerms = 1e3;

/// A pivot's least share of its row of the inverse, or of its column; and the same when nothing
/// else is left, after refinement.
inline constexpr double kSafePivot = 1e-9;
inline constexpr double kLastResortPivot = 1e-13;
/// Passes after which the last resort is the rule: skipped pivots may be what undoes each pass.
inline constexpr int kSafePasses = 4;

/// A variable is moved to a bound for convenience only if that is at most this far.
inline constexpr double kNearBound = 1e3;
/// Steps without progress after which costs or bounds are perturbed,
inline constexpr int kStalledSteps = 40;
/// by about this much in the first pass, and a hundredth of the last in each later one.
inline constexpr double kPerturbation = 5e-7;

inline double perturbation(int pass) {
  double size = kPerturbation;
  for (int later = 0; later < pass && later < 3; ++later) size /= 100.0;
  return size;
}

/// A number in [1, 2) that looks random, and depends on the key alone.
inline double irregular(std::uint64_t key) {
  key = (key + 1) * 0x9e3779b97f4a7c15;
  key = (key ^ (key >> 31)) * 0xbf58476d1ce4e5b9;
  return 1.0 + static_cast<double>(static_cast<std::int64_t>(key >> 12)) * 0x1p-52;
}

}  // namespace debiaslp::detail::simplex
