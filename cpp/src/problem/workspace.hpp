#pragma once

#include <debiaslp/certificate.hpp>

#include "problem/derivative.hpp"
#include "problem/model.hpp"
#include "problem/solutions.hpp"

namespace debiaslp::detail {

/// What one workspace's solutions tell others about theirs. Immutable.
struct WarmStarts;

/// One thread's only way to solve. It owns its solvers, warm starts and fallbacks, and speaks in
/// the user's variables and rows. After load, its functions may be called in any order.
/// Every solution that it returns has passed the checks of problem/certificate.hpp; one that
/// cannot be made to raises ConvergenceError.
class Workspace {
 public:
  /// `presolve` must outlive it. With `starts`, each result depends on them and on b alone.
  explicit Workspace(const Presolve& presolve, std::shared_ptr<const WarmStarts> starts = nullptr);
  ~Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// Keeps what derivative() needs with each penalized solution.
  void keep_weights();

  /// This and every solve may throw InfeasibleError.
  void load(View<double> b, Context& context);
  /// Throws InfeasibleError if no x is within its bounds, which a penalty may not notice.
  void require_feasible(Context& context);

  /// Holds until the next load.
  const PlainSolution& plain(Context& context);
  /// The plain solution at another b, if it is quick to see that the basis of the starts is still
  /// feasible. `x` then lists every entry that is positive here or there, and the dual is the same.
  /// It needs no load, and leaves the loaded b alone.
  bool follow_start(View<double> b, SparseVector& x);
  /// A barrier penalty adds the variables that it must leave out to `forced`.
  OptimalSet optimal_set(const Penalty& penalty, Context& context);
  void penalized(const Smoothing& smoothing, PenalizedSolution& out, Context& context);
  void debiased(const Smoothing& smoothing, DebiasedSolution& out, Context& context);
  /// debiased() at half the r of `from`, for one solve rather than two. Of at_r it sets only the
  /// weights.
  void debiased_at_half(const DebiasedSolution& from, DebiasedSolution& out, Context& context);

  /// Of `at.x` with respect to b. It holds until the next load.
  Derivative derivative(const DebiasedSolution& at, Context& context);
  /// Sets d*, and returns M*. The optimum must be unique.
  Derivative limit_terms(const Penalty& penalty, Vector& d_star, Context& context);

  /// `interior` leaves out the variables that are zero at every feasible point.
  Scales scales(bool interior, Context& context);
  /// Goes to the central path at x s = mu, from where later penalized solves start. Returns the
  /// geometric mean there of the reduced costs of the entries below `threshold`.
  double pilot(double mu, double threshold, Context& context);
  /// For plain solves at a b like this one.
  std::shared_ptr<const WarmStarts> plain_starts(Context& context);
  /// For programs whose b differs from this one by about `disturbance`, in the 1-norm.
  std::shared_ptr<const WarmStarts> warm_starts(const Smoothing& smoothing, double disturbance,
                                                Context& context);

  /// Of the solutions since the last call.
  Certificate take_certificate();
  /// Since construction.
  std::int64_t newton_steps() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace debiaslp::detail
