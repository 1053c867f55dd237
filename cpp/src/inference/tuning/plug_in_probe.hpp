#pragma once

#include "inference/observed_program.hpp"

namespace debiaslp::detail {

/// Enough to know a root mean square to a fifth.
inline constexpr int kProbeDraws = 12;
/// Enough to meet both sides of a tie, 97 times in 100.
inline constexpr int kFirstProbeDraws = 6;

/// A few plug-in replicates that measure the noise of the plain program.
class PlugInProbe {
 public:
  /// Entries in `ignored` do not count in distances. The other arguments must outlive the probe.
  PlugInProbe(const ObservedProgram& observed, const Vector& plug_in,
              const std::vector<int>& ignored);

  /// Draws until it has this many replicates.
  void extend(int count, Context& context);

  const Vector& plug_in() const { return plug_in_; }
  /// Between two solutions, over the replicates' root-mean-square distance from the plug-in. For a
  /// general program, the larger of two such measures.
  double relative_distance(const Vector& x, const Vector& origin) const;
  /// β and s of the cost's bracket.
  double cost_bias() const { return bias_sum_ / drawn_; }
  double cost_error() const;
  /// At a tie the plug-in's dual is one of many, and may lie between the vertices. This is the
  /// largest √(λᵀ Cov λ) among the duals of the first kFirstProbeDraws that are also optimal there.
  double tied_error() const { return tied_error_; }
  int drawn() const { return drawn_; }
  /// How many of those needed a solve, because they left the estimate's basis.
  int solved() const { return solved_; }
  /// How many replicates lie beyond where the cost is linear in b.
  int kinks() const { return kinks_; }
  /// The cost of x, less the plug-in's.
  double cost_change(const Vector& x) const { return observed_.model.value(x) - observed_.value; }
  /// Those of the first kProbeDraws replicates.
  const std::vector<Vector>& duals() const { return duals_; }
  /// How many replicates were infeasible.
  int projected() const { return projected_; }
  Certificate take_certificate() {
    return solver_ ? solver_->work.take_certificate() : Certificate{};
  }

 private:
  void set_up();
  /// Both add the replicate at b_, and return its change of cost.
  double add_on_basis();
  double add_by_solving(Context& context);
  void add_deviation(int entry, double value);
  void note_if_tied(const Vector& b, const Vector& dual, double change);
  void level_weights();

  const ObservedProgram& observed_;
  const Vector& plug_in_;
  const std::vector<int>& ignored_;
  std::optional<DrawSolver> solver_;
  Vector b_;
  SparseVector on_basis_;
  Vector weight_;
  /// Only where the entries have units of their own: each one's sum of squared deviations, and
  /// the weights of level_weights().
  Vector own_squares_;
  Vector level_weight_;
  double entry_rounding_ = 0.0;
  double linear_error_ = 0.0;  // of the cost, at the plug-in's dual
  double least_cost_error_ = 0.0;

  int drawn_ = 0;
  int solved_ = 0;
  int projected_ = 0;
  int kinks_ = 0;
  double entry_squares_ = 0.0;
  double level_squares_ = 0.0;
  double cost_sum_ = 0.0;
  double cost_squares_ = 0.0;
  double bias_sum_ = 0.0;
  double tied_error_ = 0.0;
  std::vector<Vector> duals_;
};

}  // namespace debiaslp::detail
