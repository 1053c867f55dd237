#pragma once

#include "inference/estimate.hpp"

namespace debiaslp::detail {

/// A hash of the problem, the data, the options and the seed, as a whole number below 2⁵². It uses
/// no vector kernel, so machines with different instruction sets agree on it.
double fingerprint(const Estimate& estimate);

}  // namespace debiaslp::detail
