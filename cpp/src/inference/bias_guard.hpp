#pragma once

#include "inference/resampler.hpp"
#include "inference/workspace.hpp"

namespace debiaslp::detail {

/// Judges an estimate by its distance from the plug-in, in units of the plug-in's own noise.
///
/// Smoothing a degenerate optimum moves the estimate by less than that noise. A longer way is
/// bias, from entries that are small but not zero.
class BiasGuard {
 public:
  /// Entries in `ignored` do not count. All the arguments must outlive the guard.
  BiasGuard(const Model& model, const Program& program, const Resampler& data,
            const Vector& plug_in, const std::vector<int>& ignored);

  bool is_near_plug_in(const Vector& x, Context& context);
  /// True if halving r leaves x in place, as it does in the limit, and x is not far off.
  bool is_settled(const Vector& x, const Vector& x_at_half_r, Context& context);

 private:
  struct Distance {
    double entries;
    double cost;
  };

  /// In units of the noise; the cost's is signed.
  Distance relative_distance(const Vector& x, const Vector& origin) const;
  Distance distance(const Vector& x, const Vector& origin) const;
  void measure_noise(int draws, Context& context);

  const Model& model_;
  const Resampler& data_;
  const Vector& plug_in_;
  Workspace work_;
  Vector weight_;
  Distance rounding_{};
  Distance squares_{};
  int drawn_ = 0;
  int feasible_ = 0;
};

}  // namespace debiaslp::detail
