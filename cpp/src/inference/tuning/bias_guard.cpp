#include "inference/tuning/bias_guard.hpp"

#include "inference/intervals/bracket.hpp"

namespace debiaslp::detail {
namespace {

// A bound on the halvings keeps the rate of r.
constexpr int kMostHalvings = 12;

// How far the entries may move from the plug-in, in their noise. A constant bias of a multiplies
// the root-mean-square error by √(1 + a²). Smoothing gains nothing far from every kink.
constexpr double kEntriesIfRegular = 0.37;
constexpr double kEntriesNearKink = 0.63;
// How far the cost may move, in its standard errors: a multiple of ln(signal / noise), up to a
// limit. A small sample gets less, because it has a kink nearby wherever the truth lies.
constexpr double kCostPerLogSignal = 0.3;
constexpr double kMostCost = 0.85;
// The first draws may understate the noise by this factor, so a smaller excess gets more of them.
constexpr double kDoubtfulExcess = 1.5;

// In the limit, halving r leaves x in place. A smaller move than this counts as none: of the cost
// in its standard errors, and of the entries in their noise.
constexpr double kStill = 0.2;
// An x this far from the plug-in, in the same units, is still only because r is much too large.
// Only a limit that grows with n keeps a degenerate optimum centred, so the entries' square is a
// multiple of ln(signal / noise / kLargeSignal). That limit is 1.7 at a ratio of 10³, and 2.5 at 10⁴.
constexpr double kFarCost = 6.0;
constexpr double kFarEntriesSquared = 1.5;
constexpr double kLargeSignal = 150.0;
// One of this many draws meets a kink that is 2.3 standard errors away.
constexpr int kKinkDraws = 96;

/// The tests of one estimate against the plug-in's noise.
class BiasTests {
 public:
  BiasTests(PlugInProbe& probe, double signal_to_noise, Context& context)
      : probe_(probe),
        context_(context),
        cost_errors_(std::min(kCostPerLogSignal * std::log(signal_to_noise), kMostCost)),
        far_entries_(std::sqrt(kFarEntriesSquared *
                               std::max(std::log(signal_to_noise / kLargeSignal), 0.0))) {}

  bool is_near_plug_in(const Vector& x) {
    probe_.extend(kFirstProbeDraws, context_);
    const Move move = measure(x);
    if (is_near(move)) return true;
    const bool is_doubtful = move.entries <= kDoubtfulExcess * kEntriesNearKink &&
                             std::abs(move.cost) <= kDoubtfulExcess * allowance(move, cost_errors_);
    if (!is_doubtful || probe_.drawn() >= kProbeDraws) return false;
    probe_.extend(kProbeDraws, context_);
    return is_near(measure(x));
  }

  /// True if whatever is not near the plug-in stays where it is at half the r.
  bool is_stable(const Vector& x, const Vector& finer) {
    const Move move = measure(x);
    const bool still_cost =
        std::abs(probe_.cost_change(finer) - move.cost) <= kStill * probe_.cost_error() &&
        std::abs(move.cost) <= allowance(move, kFarCost);
    const bool still_entries =
        move.entries <= far_entries_ && probe_.relative_distance(x, finer) <= kStill;
    // Far from every kink, x is stable only because r has swallowed a small entry whole.
    return (still_entries || has_near_entries(move)) && (still_cost || has_near_cost(move)) &&
           finds_kink();
  }

 private:
  /// From the plug-in: the entries in their noise, and the cost as it is.
  struct Move {
    double entries;
    double cost;
  };

  Move measure(const Vector& x) const {
    return {probe_.relative_distance(x, probe_.plug_in()), probe_.cost_change(x)};
  }

  /// For the cost: the plug-in's bias, if the move undoes it, and some standard errors.
  double allowance(Move move, double errors) const {
    const double bias = std::max(move.cost < 0.0 ? probe_.cost_bias() : -probe_.cost_bias(), 0.0);
    return std::hypot(kConvexityFactor * bias, errors * probe_.cost_error());
  }

  bool has_near_entries(Move move) const {
    return move.entries <= (probe_.has_met_kink() ? kEntriesNearKink : kEntriesIfRegular);
  }
  bool has_near_cost(Move move) const {
    return std::abs(move.cost) <= allowance(move, cost_errors_);
  }
  bool is_near(Move move) const { return has_near_entries(move) && has_near_cost(move); }

  bool finds_kink() {
    while (!probe_.has_met_kink() && probe_.drawn() < kKinkDraws) {
      probe_.extend(std::min(probe_.drawn() + kFirstProbeDraws, kKinkDraws), context_);
    }
    return probe_.has_met_kink();
  }

  PlugInProbe& probe_;
  Context& context_;
  double cost_errors_;
  double far_entries_;
};

}  // namespace

// Each halving costs one more solve.
bool halve_until_unbiased(Workspace& work, PlugInProbe& probe, double signal_to_noise,
                          DebiasedSolution& solution, Context& context) {
  BiasTests tests(probe, signal_to_noise, context);
  if (tests.is_near_plug_in(solution.x)) return true;
  DebiasedSolution finer;
  for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
    work.debiased_at_half(solution, finer, context);
    if (tests.is_stable(solution.x, finer.x)) return true;
    std::swap(solution, finer);
    if (tests.is_near_plug_in(solution.x)) return true;
  }
  return false;
}

}  // namespace debiaslp::detail
