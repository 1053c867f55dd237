#pragma once

#include "inference/bootstrap/replicate.hpp"
#include "inference/estimate.hpp"

namespace debiaslp::detail {

/// One thread's memory for its replicates. Each depends only on the estimate and its own index,
/// not on the thread that runs it or on what that thread ran before.
class Replicator {
 public:
  /// `estimate` must outlive it.
  explicit Replicator(const Estimate& estimate);

  /// Holds until the next call. Null for an infeasible replicate that counts as extreme.
  const Replicate* run(int replicate, Context& context);

 private:
  bool solve_ordinary(int replicate, Context& context);
  void solve_loaded(Context& context);
  void solve_smoothed(int replicate, Context& context);

  const Estimate& estimate_;
  DrawSolver solver_;
  std::optional<DrawSolver> smoothed_solver_;
  Vector b_;
  DebiasedSolution solution_;
  Replicate result_;
};

}  // namespace debiaslp::detail
