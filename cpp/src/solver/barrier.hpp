#pragma once

#include "solver/stopping_rule.hpp"

namespace debiaslp::detail {

/// Whether a failure is followed by slower, safer attempts.
enum class Effort : std::uint8_t { kQuick, kFull };

/// The primal-dual barrier-Newton method, for any constraints and any penalty.
/// One thread uses it for many solves; it keeps its memory between them.
class BarrierSolver {
 public:
  /// False if no attempt converged. The results below hold until the next call.
  bool try_solve(const StandardForm& form, const Smoothing& smoothing, const WarmStart* warm,
                 Effort effort, Context& context);
  /// Throws ConvergenceError instead.
  void solve(const StandardForm& form, const Smoothing& smoothing, const WarmStart* warm,
             Context& context);

  /// Stops on the central path at z s = mu, to the relative `tolerance`.
  WarmStart centre(const StandardForm& form, const Smoothing& smoothing, double mu,
                   double tolerance, const WarmStart* warm, Context& context);

  /// Follows a network's plain program until the mean z s is below `mu`, whatever is left of the
  /// residual. False if that takes unusually long.
  bool descend(const StandardForm& form, double mu, Context& context);

  /// A point on the way to the solution, from which programs whose b differs by about
  /// `disturbance` in the 1-norm are solved fastest. Empty if it cannot be found.
  WarmStart approach(const StandardForm& form, const Smoothing& smoothing, double disturbance,
                     const WarmStart* warm, Context& context);

  /// Unless `share` is 0, the next solve is to keep a point on its way. Of a regularized form that
  /// is the first with z s below `share` of r times a typical cost.
  void keep_waypoint(double share) {
    waypoint_share_ = share;
    waypoint_.mu = 0.0;
  }
  /// That point, or null if the solve did not pass one. It holds until the next keep_waypoint.
  const WarmStart* take_waypoint() {
    waypoint_share_ = 0.0;
    return waypoint_.mu > 0.0 ? &waypoint_ : nullptr;
  }

  /// After a solve under the log penalty: its solution, which lies on the central path.
  WarmStart last_point();

  enum class Outcome : std::uint8_t { kConverged, kOutgrown, kFailed };
  /// Continues from `point` for at most `steps`, while the background follows. If it is outgrown,
  /// `point` is the last one that it followed, and dual() the one that it could not.
  Outcome resume(const StandardForm& form, const Smoothing& smoothing, Background& background,
                 int steps, WarmStart& point, Context& context);

  /// Ends the results below, and frees their memory if it is large.
  void release_if_large() {
    if (iterate_.release_if_large()) release(best_, near_end_);
  }

  View<double> x() { return {iterate_.x(), size()}; }
  /// The size of the terms that make up x.
  double largest_x() const {
    return size() > 0 ? std::max(iterate_.point().largest_x, rule_.r()) : 0.0;
  }
  View<double> s() { return {iterate_.s(), size()}; }
  /// dx = D Aᵀ dλ at the solution.
  View<double> z() { return {iterate_.z(), size()}; }
  View<double> d() { return {iterate_.d(), size()}; }
  const Vector& dual() { return iterate_.dual(); }
  /// For a plain program: the variables that are positive in some optimal solution.
  Mask support() { return rule_.support(iterate_); }
  /// Newton steps since construction.
  std::int64_t iterations() const { return iterations_; }

 private:
  std::size_t size() const { return iterate_.size(); }
  bool run_attempts(const StandardForm& form, const Smoothing& smoothing, const WarmStart* warm,
                    Effort effort, Context& context);
  void set_program(const StandardForm& form, const Smoothing& smoothing);
  Smoothing aim_at_solution(const StandardForm& form, const Smoothing& smoothing);
  /// Runs from the start that has been set. True if it converged.
  bool converge(bool cautious, int limit, Effort effort, Context& context);
  bool iterate(bool cautious, int limit, Effort effort, Context& context);
  double step(bool cautious, double last_step, Context& context);
  void note_waypoint(double first_mu);
  bool needs_polish() const;

  double waypoint_share_ = 0.0;
  WarmStart waypoint_;
  StandardForm form_;
  Goal goal_;
  StoppingRule rule_;
  Iterate iterate_;
  Vector best_;      // the point of least error
  Vector near_end_;  // the first point within stop::kNearEnd, if the iterate is regularized
  std::int64_t iterations_ = 0;
};

}  // namespace debiaslp::detail
