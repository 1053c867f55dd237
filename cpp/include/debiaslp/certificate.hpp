#pragma once

#include <cstdint>

namespace debiaslp {

/// How well the solutions behind a result meet their optimality conditions, in the caller's own
/// rows and variables. A solution that fails the check is never returned.
struct Certificate {
  /// The largest error of a row or a bound, relative to its own terms.
  double primal_residual = 0.0;
  /// The largest error of a reduced cost, relative to its own terms.
  double dual_residual = 0.0;
  /// The largest duality gap of a plain solution, relative to the costs that it pays.
  double duality_gap = 0.0;
  /// Solves that the first method gave up, and another finished.
  std::int64_t fallbacks = 0;
  /// Solutions that failed the check, and were refined or solved again.
  std::int64_t retries = 0;
};

}  // namespace debiaslp
