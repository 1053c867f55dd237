#pragma once

#include <memory>
#include <string>

namespace debiaslp {

/// The function p in  min c·x + r Σ p(−xᵢ/r).
///
/// It is strictly convex and increasing, and p′ runs from 0 (as u → −∞) to ∞. To add a penalty,
/// override the five pure functions. They are called from many threads at once.
class Penalty {
 public:
  virtual ~Penalty() = default;

  virtual std::string name() const = 0;
  /// True if p is defined for u < 0 only, which keeps x positive.
  virtual bool is_barrier() const = 0;
  virtual double value(double u) const = 0;
  virtual double slope(double u) const = 0;
  virtual double curvature(double u) const = 0;

  /// For each s > 0, the u with p′(u) = s, and its derivative with respect to ln s.
  /// This is the solver's hot spot. The default finds roots; override it with a closed form.
  virtual void invert_slope(const double* s, int count, double* u, double* du) const;

  /// True for −ln(−u) alone, whose solutions are the solver's own central path.
  virtual bool is_logarithm() const { return false; }

  /// slope() at each u, by which every solution is checked. Override it only for speed.
  virtual void slopes(const double* u, int count, double* out) const {
    for (int i = 0; i < count; ++i) out[i] = slope(u[i]);
  }

  /// True for eᵘ alone, which lets a large network add up its small flows faster.
  virtual bool is_exponential() const { return false; }
};

using PenaltyPtr = std::shared_ptr<const Penalty>;

/// eᵘ
PenaltyPtr exp_penalty();
/// −ln(−u)
PenaltyPtr log_penalty();
/// |u|^−α
PenaltyPtr inverse_penalty(double alpha = 1.0);
/// ln(1 + eᵘ)²
PenaltyPtr smooth_quadratic_penalty();
/// "exp", "log", "inverse" or "smooth_quadratic".
PenaltyPtr penalty_by_name(const std::string& name);

}  // namespace debiaslp
