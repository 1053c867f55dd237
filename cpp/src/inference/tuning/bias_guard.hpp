#pragma once

#include "inference/tuning/plug_in_probe.hpp"

// Smoothing a degenerate optimum moves the estimate from the plug-in by less than the plug-in's
// own noise. A longer way is bias, from entries that are small but not zero.
namespace debiaslp::detail {

inline constexpr int kProbeDraws = 12;

inline bool is_near_plug_in(PlugInProbe& probe, const Vector& x, const Vector& plug_in,
                            Context& context) {
  const auto is_within = [&](int draws, double limit) {
    probe.extend(draws, context);
    const auto [entries, cost] = probe.relative_distance(x, plug_in);
    // The plug-in's cost is biased upwards, so a fall is less suspect than a rise.
    return entries <= limit && cost <= 1.5 * limit && -cost <= 3.0 * limit;
  };
  // A clear case needs few draws.
  return is_within(3, 0.6) || is_within(6, 0.8) || is_within(kProbeDraws, 1.0);
}

/// True if halving r leaves x in place, as it does in the limit, and x is not far off.
inline bool is_stable_under_halving(const PlugInProbe& probe, const Vector& x,
                                    const Vector& x_at_half_r, const Vector& plug_in) {
  const auto [entries, cost] = probe.relative_distance(x, x_at_half_r);
  return entries <= 0.15 && std::abs(cost) <= 0.25 &&
         probe.relative_distance(x, plug_in).entries <= 3.0;
}

}  // namespace debiaslp::detail
