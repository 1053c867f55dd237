#pragma once

#include <debiaslp/infer.hpp>

#include "inference/resampler.hpp"
#include "inference/workspace.hpp"

namespace debiaslp::detail {

/// The strength of the penalty and the scale of the cost, chosen or as given.
struct Tuning {
  /// `work` must have the data's b loaded, and has it loaded afterwards.
  Tuning(const Program& program, const Resampler& data, const InferOptions& options,
         Workspace& work, Context& context);

  /// r = 0 if there is nothing to smooth.
  Smoothing smoothing;
  /// How much a given r smooths, relative to the default's rule. 1 for the default.
  double relative_strength = 1.0;
  /// ‖σ‖₁, in the program's units.
  double noise = 0.0;
  /// A start for the first solve, if the choice left one.
  std::optional<WarmStart> pilot;
};

}  // namespace debiaslp::detail
