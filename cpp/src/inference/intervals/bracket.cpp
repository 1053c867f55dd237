#include "inference/intervals/bracket.hpp"

#include "inference/intervals/critical_values.hpp"

namespace debiaslp::detail {
namespace {

/// How far the truth may lie to one side of the plug-in. Biases of two costs add up, and their
/// errors add in squares.
struct Margin {
  double bias;
  double error;
};

/// `side` is −1 below the plug-in and 1 above it.
Margin margin_of(const CostTerms& cost, double side) {
  const double z = cost.critical_value;
  const double skew_term = std::max(side * cost.skew, 0.0) * edgeworth_factor(z);
  const double factor = side < 0.0 ? cost.bias_factor : kConvexityFactor;
  Margin margin{cost.small_sample * factor * std::max(-side * cost.bias, 0.0),
                (cost.small_sample * z + skew_term) * cost.standard_error};
  const double smoothed = side < 0.0 ? cost.smoothed.low : cost.smoothed.high;
  margin.error = std::max(margin.error, side * (smoothed - cost.plug_in) - margin.bias);
  if (side < 0.0) margin.bias = std::max(margin.bias, cost.plug_in - cost.split_low - margin.error);
  return margin;
}

bool is_unbounded(const CostTerms& cost) {
  return std::isinf(cost.critical_value) || std::isinf(cost.standard_error);
}

}  // namespace

Range bracket(const CostTerms& cost) {
  // With extreme replicates the truth may be infeasible, and then has no possible value either.
  if (std::isinf(cost.critical_value)) return Range::everything();
  if (is_unbounded(cost)) return cost.possible;
  const Margin below = margin_of(cost, -1.0);
  const Margin above = margin_of(cost, 1.0);
  return Range{cost.plug_in - below.bias - below.error, cost.plug_in + above.bias + above.error}
      .clipped_to(cost.possible);
}

Range bracket_of_difference(const CostTerms& first, const CostTerms& second) {
  if (is_unbounded(first) || is_unbounded(second)) return Range::everything();
  const auto margin = [&](double side) {
    const Margin one = margin_of(first, side);
    const Margin other = margin_of(second, -side);
    return one.bias + other.bias + std::hypot(one.error, other.error);
  };
  return Range{-margin(-1.0), margin(1.0)}.shifted(first.plug_in - second.plug_in);
}

}  // namespace debiaslp::detail
