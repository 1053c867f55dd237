#pragma once

#include "sampling/sampler.hpp"

// What samples that are counted in cells have in common.
namespace debiaslp::detail {

/// True if so much of the sample lies in small cells that the cost's bracket needs half-samples.
template <class Counts>
bool is_sparse(const Counts& counts, double total) {
  // Below this count a cell is too far from Gaussian.
  constexpr double kGaussianCount = 15.0;
  double observations = 0.0;
  for (const double count : counts) observations += count < kGaussianCount ? count : 0.0;
  return observations > kThinShare * total;
}

/// Sets what a sampler says of its thin and its empty cells.
void describe_cells(View<double> counts, Sampler& sampler);

/// Writes a draw from Dirichlet(counts + ½).
void draw_dirichlet(View<double> counts, Random& random, double* out);

}  // namespace debiaslp::detail
