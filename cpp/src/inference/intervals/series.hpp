#pragma once

#include "inference/intervals/quantile.hpp"
#include "inference/intervals/range.hpp"

namespace debiaslp::detail {

/// The standard deviation, or +inf from fewer than two values.
double standard_deviation(const Vector& series);
double mean_of(const Vector& series);

/// The quantiles at `tail` and 1 − `tail`, where `extreme` more values lie beyond both ends.
Range central_range(Vector series, int extreme, double tail);

}  // namespace debiaslp::detail
