#pragma once

#include <debiaslp/error.hpp>

#include "problem/model.hpp"

namespace debiaslp::detail {

/// How the entries of b may move.
struct Metric {
  /// The size of a unit step in each entry; 0 for one that is fixed.
  Vector unit;
  /// Groups of entries that keep their sum, such as the shares of one sample.
  std::vector<std::vector<int>> totals;
};

/// Calls solve(). False if it throws InfeasibleError.
template <class Solve>
bool is_feasible(const Solve& solve) {
  try {
    solve();
    return true;
  } catch (const InfeasibleError&) {
    return false;
  }
}

/// One thread's way to the nearest b for which a model is feasible. It costs nothing until used.
class Projection {
 public:
  /// The arguments must outlive it. Searches start from `anchor`, which should be like the b to
  /// come, so each result depends on that and on b alone.
  Projection(const Model& model, const Metric& metric, const Vector& anchor);
  ~Projection();
  Projection(const Projection&) = delete;
  Projection& operator=(const Projection&) = delete;

  /// Replaces b by A x for some x within its bounds. False, with b unchanged, if it finds none.
  bool project(Vector& b, Context& context);

  /// Calls solve(), and if that finds b infeasible, projects b and calls it again. Returns whether
  /// it projected. The fixed entries of b must be those of some feasible b.
  template <class Solve>
  bool solve_nearest(Vector& b, Context& context, const Solve& solve) {
    if (is_feasible(solve)) return false;
    if (project(b, context) && is_feasible(solve)) return true;
    throw ConvergenceError(
        "A resampled b is infeasible, and no feasible one was found near it. Put the rows and the "
        "variables in comparable units, or relax the tight constraints.");
  }

 private:
  class Scaled;

  const Model& model_;
  const Metric& metric_;
  const Vector& anchor_;
  std::unique_ptr<Scaled> scaled_;
};

}  // namespace debiaslp::detail
