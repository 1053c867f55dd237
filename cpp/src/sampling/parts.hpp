#pragma once

#include "problem/projection.hpp"
#include "sampling/resampler.hpp"

// The optional abilities of samplers, for the parts of a data set together.
namespace debiaslp::detail {

/// Whether some part has this flag set.
bool any_part(const Resampler& data, bool Sampler::* flag);

/// The largest share of a part's observations that are alone in their cells.
double singleton_share(const Resampler& data);

/// The entries of b that could have been observed, but were not.
std::vector<int> empty_cells(const Resampler& data);

/// The rows of each part whose sum never varies.
std::vector<std::vector<int>> constant_totals(const Resampler& data);

/// The standard errors of b, with room for its empty cells to move.
Metric projection_metric(const Resampler& data);

struct LinearError {
  double standard_error = 0.0;
  double skew = 0.0;
};

/// Of weights · replicate.
LinearError linear_error(const Resampler& data, Vector weights);

void draw_smoothed(const Resampler& data, Random random, Vector& b);
void draw_halves(const Resampler& data, Random random, Vector& first, Vector& second);

}  // namespace debiaslp::detail
