#pragma once

#include "problem/workspace.hpp"
#include "sampling/resampler.hpp"

namespace debiaslp::detail {

/// A few plug-in replicates that measure the noise of the plain program. They have a seed of their
/// own, so that the estimate does not depend on the user's.
class PlugInProbe {
 public:
  struct Distance {
    double entries = 0.0;
    double cost = 0.0;
  };

  /// Entries in `ignored` do not count in distances. The other arguments must outlive the probe.
  PlugInProbe(const Model& model, const Presolve& presolve, const Resampler& data,
              const Vector& plug_in, const std::vector<int>& ignored, bool keep_duals);

  /// Draws until it has this many replicates.
  void extend(int count, Context& context);

  /// x − origin, in units of the replicates' root-mean-square deviation. The cost's is signed.
  Distance relative_distance(const Vector& x, const Vector& origin) const;

  /// For each arc of a network whose reduced cost is within noise of zero, the smaller standard
  /// error of its two nodes; for the others, 0. Such an arc could be in use although no replicate
  /// uses it. `dual` is the plug-in's. Empty for a general program.
  Vector contention(const Vector& dual) const;

 private:
  Distance distance(const Vector& x, const Vector& origin) const;

  const Model& model_;
  const Resampler& data_;
  const Vector& plug_in_;
  bool keep_duals_;
  Workspace work_;
  Vector weight_;
  Distance rounding_;
  Distance squares_;
  std::vector<Vector> duals_;
  int drawn_ = 0;
  int feasible_ = 0;
};

}  // namespace debiaslp::detail
