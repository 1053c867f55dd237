#include "inference/intervals/robust.hpp"

namespace debiaslp::detail {
namespace {

// A bound cuts the replicates' spread short and hides the bias. Where they reach it, this share of
// their whole spread goes to the other side; before that, less in proportion. More only adds width.
constexpr double kBoundReach = 0.65;
// A fall beyond the rise marks a kink, below which the plug-in already lies, so that the lower
// end needs only this share of the excess.
constexpr double kExcessFall = 0.8;

Range plug_in_range(double plug_in, Range deviation, Range bounds) {
  const double fall = std::max(-deviation.low, 0.0);
  const double rise = std::max(deviation.high, 0.0);
  if (!std::isfinite(fall + rise)) return Range::everything();
  const auto reflected = [&](double towards, double room) {
    return (fall + rise) * (kBoundReach * towards < room ? kBoundReach * towards / room : 1.0);
  };
  const double up = std::max({fall, rise, reflected(fall, plug_in - bounds.low)});
  const double down =
      std::max({rise, rise + kExcessFall * (fall - rise), reflected(rise, bounds.high - plug_in)});
  return {plug_in - down, plug_in + up};
}

}  // namespace

Range robust_entry_range(const EntryTerms& entry) {
  const Range bounds = entry.bounds;
  Range range = basic_range(entry.estimate, entry.deviation)
                    .joined(plug_in_range(entry.plug_in, entry.plug_in_deviation, bounds));
  const Range smoothed = entry.smoothed.shifted(entry.plug_in);
  range.high = std::max(range.high, smoothed.high);
  if (smoothed.width() >= kMissedSpread * entry.plug_in_deviation.width()) {
    range.low = std::min(range.low, smoothed.low);
  }
  range.low = std::min(range.low, bounds.high - entry.doubt);
  range.high =
      std::max({range.high, entry.estimate + entry.deviation.high, bounds.low + entry.doubt});
  return range.clipped_to(bounds);
}

}  // namespace debiaslp::detail
