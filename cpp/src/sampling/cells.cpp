#include "sampling/cells.hpp"

namespace debiaslp::detail {
namespace {

// Jeffreys' prior, added to every cell where one that is empty must not count as impossible.
constexpr double kPseudoCount = 0.5;

}  // namespace

void describe_cells(View<double> counts, Sampler& sampler) {
  const double total = sum_abs(counts);
  const double padded_total = total + kPseudoCount * length(counts);
  sampler.projection_unit.reserve(counts.size());
  for (int i = 0; i < length(counts); ++i) {
    const double count = counts[i];
    const double padded = (count + kPseudoCount) / padded_total;
    sampler.projection_unit.push_back(std::sqrt(padded * (1.0 - padded) / total));
    if (count == 1.0) sampler.singleton_share += count / total;
    if (count >= kThinCount) continue;
    (count == 0.0 ? sampler.empty : sampler.thin).push_back(i);
    sampler.thin_share += count / total;
  }
  sampler.needs_split = is_sparse(counts, total);
  // A cloud lists only the points that were drawn, so smoothing has nothing new to reach.
  sampler.needs_smoothing =
      !sampler.empty.empty() || (!sampler.thin.empty() && sampler.singleton_share <= kCloudShare);
}

void draw_dirichlet(View<double> counts, Random& random, double* out) {
  double sum = 0.0;
  for (int i = 0; i < length(counts); ++i) {
    out[i] = random.gamma(counts[i] + kPseudoCount);
    sum += out[i];
  }
  for (int i = 0; i < length(counts); ++i) out[i] /= sum;
}

}  // namespace debiaslp::detail
