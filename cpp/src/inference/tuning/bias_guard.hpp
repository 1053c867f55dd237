#pragma once

#include "inference/tuning/plug_in_probe.hpp"

namespace debiaslp::detail {

/// Smoothing a degenerate optimum moves the estimate from the plug-in by less than the plug-in's
/// own noise. A longer way is bias, from entries that are small but not zero.
class BiasGuard {
 public:
  /// Entries in `ignored` do not count in distances. The other arguments must outlive the guard.
  BiasGuard(const Presolve& presolve, const Resampler& data, const Vector& plug_in,
            const std::vector<int>& ignored);

  bool is_near_plug_in(const Vector& x, Context& context);
  /// True if halving r leaves x in place, as it does in the limit, and x is not far off.
  bool is_stable_under_halving(const Vector& x, const Vector& x_at_half_r) const;

 private:
  struct Distance {
    double entries = 0.0;
    double cost = 0.0;
  };

  Distance distance(const Vector& x, const Vector& origin) const;
  /// In units of the probe's root-mean-square deviation. The cost's is signed.
  Distance relative_distance(const Vector& x, const Vector& origin) const;

  const Model& model_;
  const Vector& plug_in_;
  PlugInProbe probe_;
  Vector weight_;
  Distance rounding_;
  Distance squares_;
};

}  // namespace debiaslp::detail
