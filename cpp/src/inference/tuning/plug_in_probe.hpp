#pragma once

#include "problem/workspace.hpp"
#include "sampling/resampler.hpp"

namespace debiaslp::detail {

/// A few plug-in replicates. They have a seed of their own, so that the estimate does not depend
/// on the user's.
class PlugInProbe {
 public:
  /// The arguments must outlive the probe. With `chained`, each solve starts from the last.
  PlugInProbe(const Presolve& presolve, const Resampler& data, bool chained);

  /// Draws until it has this many replicates, and calls visit(b, solution) for each new one.
  void extend(int count, Context& context,
              const std::function<void(const Vector&, const PlainSolution&)>& visit);
  int replicates() const { return feasible_; }

 private:
  const Resampler& data_;
  Workspace work_;
  int drawn_ = 0;
  int feasible_ = 0;
};

inline constexpr int kProbeDraws = 12;

}  // namespace debiaslp::detail
