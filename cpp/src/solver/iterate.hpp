#pragma once

#include "kernels/kernels.hpp"
#include "solver/standard_form.hpp"

namespace debiaslp::detail {

/// The barrier method's current point, and its passes over the variables.
///
/// With reduced costs s = c − Aᵀλ > 0, write x = z + y. The penalty gives y(s), and its slope
/// w = −s y′(s). The barrier part z > 0 follows z s = μ down to `floor`, which is 0 except under
/// the log penalty, where y = 0 and z s = r is the optimality condition. A Newton step has
/// dx = h − D ds, with D = (z + w) / s, and is stored as dz and t = ds / s.
///
/// A form without an interior dual also carries the residual c − Aᵀλ − s, and a proximal term
/// ρ‖dx‖² / 2 that keeps D below 1/ρ.
class Iterate {
 public:
  /// Memory is reused between calls.
  void attach(const StandardForm& form, const Smoothing& smoothing, double floor, double rho);

  /// Until the next attach, lets others use the memory of a large point. False for a small one.
  bool release_if_large();

  /// After dual, s and z are set by hand.
  void restart(Context& context);
  /// Until the next attach: whether steps may solve their system inexactly.
  void set_inexact(bool rough) { inexact_ = rough; }

  void factor(Context& context) { form_.a->factor(array(kD), context); }
  /// The Newton step to z s = floor. Needs factor().
  StepSummary predict(Context& context);
  /// The step to z s = target, with `weight` times the predicted second-order error.
  /// `ascent` tells whether it improves the dual barrier function at that target.
  StepSummary correct(double target, double weight, bool& ascent, Context& context);
  /// z s stays above `least_gap`.
  void advance(double primal_step, double dual_step, double least_gap, Context& context);

  /// The largest |b − Ax| of a row, relative to its terms or to `least_size`. Also sets x().
  double primal_residual(double least_size, Context& context);
  /// The largest |c − Aᵀλ − s|, relative to its terms or to `least_size`.
  double dual_residual(double least_size);

  /// A Newton step for Ax = b alone, refined until it is exact. It removes what rounding in λ,
  /// times the huge D of a tiny r, leaves in ordinary steps. False if the step is too long for its
  /// linear model. Needs factor() and primal_residual().
  bool polish();

  /// Copies the point, and returns to such a copy.
  void save(Vector& copy);
  void restore(const Vector& copy, Context& context);
  /// Multiplies ρ, from the next point on.
  void stiffen(double factor) { rho_ *= factor; }

  int size() const { return size_; }
  bool regularized() const { return form_.interior_dual.empty(); }
  double mu() const { return point_.gap / size_; }
  const PointSummary& point() const { return point_; }
  Vector& dual() { return dual_; }
  double* s() { return array(kS); }
  double* z() { return array(kZ); }
  const double* d() { return array(kD); }
  const double* x() { return array(kT); }

 private:
  enum Array : std::uint8_t { kS, kZ, kD, kT, kDz, kY, kW, kInverseS, kArrays };

  /// A fixed share of the blocks with its own sums, so that threads do not change the rounding.
  struct Part {
    Vector first;
    Vector second;
    PointSummary point;
    StepSummary step;
  };

  double* array(Array name) { return storage_.data() + name * stride_; }
  template <class Pass>
  void sweep(Context& context, Vector* first, Vector* second, const Pass& pass);
  void evaluate_penalty(const Block& v, int offset, double* slope) const;
  void recall_penalty(const Block& v) const;
  void regularize(const Block& v, int block, double* x, Part& part);
  Proximal proximal(int block);

  StandardForm form_;
  Smoothing smoothing_;
  double floor_ = 0.0;
  double rho_ = 0.0;
  bool inexact_ = false;
  /// A large network's passes wait on memory. Where it is cheap, they work out y, w and 1 / s for
  /// each block anew, and no array holds those.
  bool is_compact_ = false;
  int size_ = 0;
  std::ptrdiff_t stride_ = 0;
  Buffer storage_;
  Buffer dual_residual_;
  Buffer damping_;  // 1 / (1 + ρ D)
  std::vector<Part> parts_;
  PointSummary point_;
  StepSummary step_;

  Vector dual_;
  Vector dual_step_;
  // The right-hand side of a step is b − base − target · centring − weight · second_order.
  Vector base_;
  Vector centring_;
  Vector second_order_;
  Vector term_size_;
};

}  // namespace debiaslp::detail
