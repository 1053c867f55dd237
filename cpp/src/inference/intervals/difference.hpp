#pragma once

#include <debiaslp/fit.hpp>

// First minus second, for independent estimates. Each end of an interval joins, in squares, the
// margins of the two intervals that push it that way. So whatever widens or skews those carries
// over (the method of variance estimates recovery).
namespace debiaslp::detail {

Estimates difference(const Estimates& first, const Estimates& second);
FunctionalEstimates difference(const FunctionalEstimates& first, const FunctionalEstimates& second);

}  // namespace debiaslp::detail
