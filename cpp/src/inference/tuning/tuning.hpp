#pragma once

#include "inference/observed_program.hpp"

namespace debiaslp::detail {

/// The strength of the penalty and the scale of the cost: as given, or by the default rule.
/// docs/methods.md gives the rule and its reasons.
struct Tuning {
  Tuning(ObservedProgram& observed, const InferOptions& options, Context& context);

  /// r = 0 if there is nothing to smooth. The bias guard may yet lower a default r.
  Smoothing smoothing;
  /// How much a given r smooths, relative to the rule's. 1 for the default.
  double relative_strength = 1.0;
  /// ‖b‖₁ / ‖σ‖₁ over the noisy rows, and at least 1. It grows as √n.
  double signal_to_noise = 1.0;
};

}  // namespace debiaslp::detail
