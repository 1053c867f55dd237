#pragma once

#include "inference/observed_program.hpp"

namespace debiaslp::detail {

/// An entry whose reduced cost is within noise of zero could be in use although no replicate uses
/// it. For each such entry, the room that its interval leaves beside each bound: at most the amount
/// that would use up the margin of its most exact noisy row. For the others, 0. `duals` are those
/// of a few replicates.
Vector entries_in_contention(const ObservedProgram& observed, const std::vector<Vector>& duals,
                             const Vector& plug_in, const std::vector<int>& unidentified,
                             double tail);

}  // namespace debiaslp::detail
