#include "inference/intervals/series.hpp"

namespace debiaslp::detail {

double mean_of(const Vector& series) {
  double mean = 0.0;
  for (const double value : series) mean += value / length(series);
  return mean;
}

double standard_deviation(const Vector& series) {
  if (series.size() < 2) return kInfinity;
  const double mean = mean_of(series);
  const double unit = max_abs(series);  // Squares of the largest costs would overflow.
  if (unit == 0.0) return 0.0;
  double squares = 0.0;
  for (const double value : series) squares += std::pow((value - mean) / unit, 2);
  return unit * std::sqrt(squares / (length(series) - 1));
}

Range central_range(Vector series, int extreme, double tail) {
  std::sort(series.begin(), series.end());
  const double low = tail_quantile(series, length(series), extreme, tail);
  std::reverse(series.begin(), series.end());
  for (double& value : series) value = -value;
  return {low, -tail_quantile(series, length(series), extreme, tail)};
}

}  // namespace debiaslp::detail
