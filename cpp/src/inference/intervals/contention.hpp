#pragma once

#include "inference/observed_program.hpp"

namespace debiaslp::detail {

/// An entry whose reduced cost is within noise of zero could be in use although no replicate uses
/// it. For each such entry, the amount that would move its most exact noisy row by one standard
/// error; for the others, 0. `duals` are those of a few replicates.
Vector entries_in_contention(const ObservedProgram& observed, const std::vector<Vector>& duals,
                             const Vector& plug_in, const std::vector<int>& unidentified);

}  // namespace debiaslp::detail
