#pragma once

#include <debiaslp/fit.hpp>

#include "problem/ground/ground.hpp"

namespace debiaslp::detail {

/// What in the two samples makes the interval of their distance doubtful.
std::vector<Finding> sample_findings(const Ground& ground, const Histograms& samples,
                                     const GroundOptimum& optimum);

/// Adds a finding if a table of labels puts one at a distance from itself.
void check_diagonal(const Atoms& atoms, std::vector<Finding>& findings);

}  // namespace debiaslp::detail
