#include "inference/tuning/bias_guard.hpp"

#include "inference/intervals/bracket.hpp"

namespace debiaslp::detail {
namespace {

// A bound on the halvings keeps the rate of r.
constexpr int kMostHalvings = 12;

// Four of this many draws meet a kink that is 1.75 standard errors away, and one meets a kink at
// 2.3. With fewer, one stray draw would make a regular problem count as near a kink.
constexpr int kKinkDraws = 96;
constexpr int kKinksIfNear = 4;

/// How far x may move from the plug-in: the entries in their noise, and the cost in its standard
/// errors. A constant bias of a multiplies the root-mean-square error by √(1 + a²).
struct Allowance {
  double entries;
  double cost;
};
// Smoothing gains nothing far from every kink, and its bias widens the entries' intervals.
constexpr Allowance kIfRegular{0.28, 0.4};
constexpr Allowance kNearKink{0.64, 0.82};
// The cost's is at most this multiple of ln(signal / noise), because a small sample has a kink
// nearby wherever the truth lies. A b of zero still gets some.
constexpr double kCostPerLogSignal = 0.3;
constexpr double kLeastCost = 0.1;

// A clear case needs few draws. Until there are this many, a regular problem passes only within
// kClearShare of its allowance, and any fails only beyond kClearExcess times the larger allowance.
constexpr int kNoiseDraws = 24;
constexpr double kClearShare = 0.75;
constexpr double kClearExcess = 1.5;

// Where under this share of the draws meet a kink, one halving can undo nearly all the smoothing,
// so the r between the last two is tried too.
constexpr double kFewKinks = 0.15;

// In the limit, halving r leaves x in place. A smaller move than this counts as none: of the cost
// in its standard errors, and of the entries in their noise.
constexpr double kStill = 0.2;
// An x this far from the plug-in, in the same units, is still only because r is much too large.
// Only a limit that grows with n keeps a degenerate optimum centred, so the entries' square is a
// multiple of ln(signal / noise / kLargeSignal): the limit is 1.7 at 10³, and 2.5 at 10⁴.
constexpr double kFarCost = 6.0;
constexpr double kFarEntriesSquared = 1.5;
constexpr double kLargeSignal = 150.0;

/// The tests of one estimate against the plug-in's noise.
class BiasTests {
 public:
  BiasTests(PlugInProbe& probe, double signal_to_noise, Context& context)
      : probe_(probe),
        context_(context),
        most_cost_(std::max(kCostPerLogSignal * std::log(signal_to_noise), kLeastCost)),
        far_entries_(std::sqrt(kFarEntriesSquared *
                               std::max(std::log(signal_to_noise / kLargeSignal), 0.0))) {}

  /// More draws are spent only where they could change the answer.
  bool is_near_plug_in(const Vector& x) {
    Move move{};
    for (const int draws : {kFirstProbeDraws, kProbeDraws, kNoiseDraws}) {
      if (draws == kFirstProbeDraws || probe_.drawn() < draws) {
        probe_.extend(draws, context_);
        move = measure(x);
      }
      const bool is_last = draws == kNoiseDraws;
      if (!is_within(move.over(is_last ? 1.0 : kClearExcess), kNearKink)) return false;
      if (is_within(move.over(is_last || is_near_kink() ? 1.0 : kClearShare), allowed()))
        return true;
      if (is_near_kink() && probe_.drawn() >= kProbeDraws) return false;
    }
    draw_until_kinks(kKinksIfNear);
    return is_within(measure(x), allowed());
  }

  /// True if whatever is not near the plug-in stays where it is at half the r.
  bool is_stable(const Vector& x, const Vector& finer) {
    const Move move = measure(x);
    const bool still_cost =
        std::abs(probe_.cost_change(finer) - move.cost) <= kStill * probe_.cost_error() &&
        has_cost_within(move, kFarCost);
    const bool still_entries =
        move.entries <= far_entries_ && probe_.relative_distance(x, finer) <= kStill;
    if (!is_within({still_entries ? 0.0 : move.entries, still_cost ? 0.0 : move.cost}, allowed())) {
      return false;
    }
    // Far from every kink, x is stable only because r has swallowed a small entry whole.
    draw_until_kinks(1);
    return probe_.kinks() > 0;
  }

 private:
  /// From the plug-in: the entries in their noise, and the cost as it is.
  struct Move {
    double entries;
    double cost;

    Move over(double factor) const { return {entries / factor, cost / factor}; }
  };

  Move measure(const Vector& x) const {
    return {probe_.relative_distance(x, probe_.plug_in()), probe_.cost_change(x)};
  }

  bool is_near_kink() const { return probe_.kinks() >= kKinksIfNear; }
  Allowance allowed() const { return is_near_kink() ? kNearKink : kIfRegular; }

  /// The cost may also move by the plug-in's bias, if it undoes that.
  bool has_cost_within(Move move, double errors) const {
    const double bias = std::max(move.cost < 0.0 ? probe_.cost_bias() : -probe_.cost_bias(), 0.0);
    return std::abs(move.cost) <= std::hypot(kConvexityFactor * bias, errors * probe_.cost_error());
  }

  bool is_within(Move move, Allowance allowance) const {
    return move.entries <= allowance.entries &&
           has_cost_within(move, std::min(allowance.cost, most_cost_));
  }

  void draw_until_kinks(int count) {
    while (probe_.kinks() < count && probe_.drawn() < kKinkDraws) {
      probe_.extend(std::min(probe_.drawn() + kFirstProbeDraws, kKinkDraws), context_);
    }
  }

  PlugInProbe& probe_;
  Context& context_;
  double most_cost_;
  double far_entries_;
};

}  // namespace

// Each halving costs one more solve.
bool halve_until_unbiased(Workspace& work, PlugInProbe& probe, double signal_to_noise,
                          DebiasedSolution& solution, Context& context) {
  BiasTests tests(probe, signal_to_noise, context);
  if (tests.is_near_plug_in(solution.x)) return true;
  DebiasedSolution other;
  for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
    work.debiased_at_half(solution, other, context);
    if (tests.is_stable(solution.x, other.x)) return true;
    std::swap(solution, other);
    if (!tests.is_near_plug_in(solution.x)) continue;
    if (probe.kinks() < kFewKinks * probe.drawn()) {
      Smoothing between = solution.smoothing;
      between.r *= std::sqrt(2.0);
      work.debiased(between, other, context);
      if (tests.is_near_plug_in(other.x)) std::swap(solution, other);
    }
    return true;
  }
  return false;
}

}  // namespace debiaslp::detail
