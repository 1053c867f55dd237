#include "inference/intervals/difference.hpp"

#include "inference/intervals/range.hpp"

namespace debiaslp::detail {
namespace {

/// Appends the interval of first − second.
void add_difference(double first, Range first_range, double second, Range second_range, Vector& low,
                    Vector& high) {
  // An interval that was clipped to the bounds may not hold its estimate.
  first = std::min(std::max(first, first_range.low), first_range.high);
  second = std::min(std::max(second, second_range.low), second_range.high);
  low.push_back(first - second - std::hypot(first - first_range.low, second_range.high - second));
  high.push_back(first - second + std::hypot(first_range.high - first, second - second_range.low));
}

/// Where the groups have different numbers of replicates, the shorter series starts again.
Vector replicate_differences(const Vector& first, const Vector& second, std::size_t functionals) {
  Vector result;
  if (first.empty() || second.empty()) return result;
  const std::size_t n = first.size() / functionals;
  const std::size_t m = second.size() / functionals;
  for (std::size_t i = 0; i < functionals; ++i) {
    for (std::size_t replicate = 0; replicate < std::max(n, m); ++replicate) {
      const double change = first[i * n + replicate % n] - second[i * m + replicate % m];
      result.push_back(std::isfinite(change) ? change : kInfinity);
    }
  }
  return result;
}

}  // namespace

Estimates difference(const Estimates& first, const Estimates& second) {
  Estimates result;
  for (int i = 0; i < length(first.estimate); ++i) {
    result.estimate.push_back(first.estimate[i] - second.estimate[i]);
    result.plug_in.push_back(first.plug_in[i] - second.plug_in[i]);
  }
  for (int i = 0; i < length(first.low); ++i) {
    result.standard_error.push_back(std::hypot(first.standard_error[i], second.standard_error[i]));
    add_difference(first.estimate[i], {first.low[i], first.high[i]}, second.estimate[i],
                   {second.low[i], second.high[i]}, result.low, result.high);
  }
  return result;
}

FunctionalEstimates difference(const FunctionalEstimates& first,
                               const FunctionalEstimates& second) {
  FunctionalEstimates result;
  static_cast<Estimates&>(result) =
      difference(static_cast<const Estimates&>(first), static_cast<const Estimates&>(second));
  for (int i = 0; i < length(first.band_low); ++i) {
    add_difference(first.estimate[i], {first.band_low[i], first.band_high[i]}, second.estimate[i],
                   {second.band_low[i], second.band_high[i]}, result.band_low, result.band_high);
  }
  result.bootstrap_distribution = replicate_differences(
      first.bootstrap_distribution, second.bootstrap_distribution, first.estimate.size());
  return result;
}

}  // namespace debiaslp::detail
