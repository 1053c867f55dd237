#pragma once

#include "inference/intervals/range.hpp"

// How the robust method widens a basic interval. docs/methods.md gives the reasons.
namespace debiaslp::detail {

/// The plug-in's interval for an entry, from the quantiles of its replicates' deviations.
inline Range plug_in_range(double plug_in, Range deviation, Range bounds) {
  const double fall = std::max(-deviation.low, 0.0);
  const double rise = std::max(deviation.high, 0.0);
  if (!std::isfinite(fall + rise)) return Range::around(plug_in, fall + rise);
  // A bound cuts the replicates' spread short and hides the bias, so the nearer they come to it,
  // the more of their whole spread goes to the other side.
  const auto reflected = [&](double towards, double room) {
    return (fall + rise) * (1.5 * towards < room ? 1.5 * towards / room : 1.0);
  };
  const double up = std::max({fall, rise, reflected(fall, plug_in - bounds.low)});
  // A fall beyond the rise marks a kink, below which the plug-in already lies.
  const double down =
      std::max({rise, 0.8 * fall + 0.2 * rise, reflected(rise, bounds.high - plug_in)});
  return {plug_in - down, plug_in + up};
}

/// Leaves at least `doubt` of room beside each bound, and none beyond it.
inline Range within_bounds(Range range, Range bounds, double doubt) {
  return {std::clamp(std::min(range.low, bounds.high - doubt), bounds.low, bounds.high),
          std::clamp(std::max(range.high, bounds.low + doubt), bounds.low, bounds.high)};
}

}  // namespace debiaslp::detail
