#pragma once

#include "solver/iterate.hpp"

namespace debiaslp::detail {

/// Where on the central path a solve ends.
struct Goal {
  double floor = 0.0;      // z s ends here
  double tolerance = 0.0;  // relative to a positive floor
};

/// Judges the barrier method's points for one program, in that program's own scales.
class StoppingRule {
 public:
  StoppingRule() = default;
  StoppingRule(const StandardForm& form, const Smoothing& smoothing, Goal goal);

  /// The size that the penalty or the floor gives to entries at zero.
  double r() const { return r_; }
  double x_scale() const { return x_scale_; }
  /// The mean z s at which a solve with no floor ends.
  double final_mu() const;

  /// How far z s is from its goal, as a multiple of its tolerance.
  double gap_error(const Iterate& iterate) const;
  /// The largest of the optimality errors, each as a multiple of its tolerance.
  double error(Iterate& iterate, Context& context) const;
  /// For a plain program, what is worth more steps but is no reason to fail, as a multiple of its
  /// goal: variables that are neither clearly zero nor clearly positive, and a gap that is small
  /// beside the typical cost but not beside the costs that are paid.
  double indistinctness(Iterate& iterate) const;
  /// For a plain program: the variables that are positive in some optimal solution.
  Mask support(Iterate& iterate) const;

 private:
  StandardForm form_;
  Goal goal_;
  double r_ = 0.0;
  double x_scale_ = 1.0;
};

}  // namespace debiaslp::detail
