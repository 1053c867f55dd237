#pragma once

#include <debiaslp/infer.hpp>

#include "problem/workspace.hpp"
#include "sampling/parts.hpp"

namespace debiaslp::detail {

/// The few draws behind the estimate have seeds of their own, so it does not depend on the user's.
enum FixedSeed : std::uint8_t { kProbeSeed = 101, kEdgeSeed, kSplitSeed, kAnchorSeed };

/// What a thread needs to solve the plain program at draws of b.
struct Anchor {
  std::shared_ptr<const Presolve> presolve;
  std::shared_ptr<const WarmStarts> starts;
  Metric metric;
};

/// The plain program at the data's b or, if that is infeasible within its noise, at the nearest
/// feasible b.
class ObservedProgram {
 public:
  /// `model` and `data` must outlive it. Throws InfeasibleError if b is too far from feasible, or
  /// is infeasible at all and `projects` is false.
  ObservedProgram(const Model& model, const Resampler& data, const InferOptions& options,
                  bool projects, Context& context);

  /// Smoothed draws fill the empty cells, which `anchor` may have left out.
  Anchor anchor_for_smoothed_draws(Context& context) const;
  /// The plain solution's dual, with a value for every row that a draw can fill.
  Vector complete_dual(const Vector& at, Vector dual_at) const;
  /// dual · (draw − the data's b)
  double linear_change(const Vector& draw) const;

  const Model& model;
  const Resampler& data;
  /// Feasible.
  Vector b;
  bool is_projected = false;
  Anchor anchor;
  /// Has b loaded, until its owner lets it go.
  std::optional<Workspace> work;
  Vector dual;
  double value = 0.0;
  /// ‖σ‖₁, in the program's units.
  double noise = 0.0;

 private:
  bool project_within_noise(Context& context);

  Vector in_use_;  // positive for the rows that are not zero for certain
};

/// One thread's solves at draws of b.
struct DrawSolver {
  DrawSolver(const ObservedProgram& observed, const Anchor& anchor,
             std::shared_ptr<const WarmStarts> starts)
      : work(*anchor.presolve, std::move(starts)),
        projection(observed.model, anchor.metric, observed.b) {}
  DrawSolver(const ObservedProgram& observed, const Anchor& anchor)
      : DrawSolver(observed, anchor, anchor.starts) {}

  /// Leaves the plain solution in `work`. Returns whether it had to project b.
  bool solve_plain(Vector& b, Context& context) {
    return projection.solve_nearest(b, context, [&] {
      work.load(b, context);
      work.plain(context);
    });
  }

  Workspace work;
  Projection projection;
};

}  // namespace debiaslp::detail
