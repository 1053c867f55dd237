#pragma once

#include <debiaslp/infer.hpp>

#include "problem/workspace.hpp"
#include "sampling/resampler.hpp"

namespace debiaslp::detail {

/// The strength of the penalty and the scale of the cost: as given, or by the default rule.
/// docs/methods.md gives the rule and its reasons.
struct Tuning {
  /// `work` must have the data's b loaded, and has it loaded afterwards.
  Tuning(const Presolve& presolve, const Resampler& data, const InferOptions& options,
         Workspace& work, Context& context);

  /// r = 0 if there is nothing to smooth. The bias guard may yet lower a default r.
  Smoothing smoothing;
  /// How much a given r smooths, relative to the rule's. 1 for the default.
  double relative_strength = 1.0;
  /// ‖σ‖₁, in the program's units.
  double noise = 0.0;
};

}  // namespace debiaslp::detail
