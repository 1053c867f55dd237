#include "support/buffer.hpp"

namespace debiaslp::detail {
namespace {

// A selection mispredicts a branch for every other value, so a sample narrows many values first.
constexpr int kLeastNarrowed = 2048;
constexpr int kSampled = 256;
// In ranks of the sample: three standard deviations of the median's.
constexpr int kMargin = 24;

double value_at_rank(Vector& values, int rank) {
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

/// Keeps the values that are likely to surround the given rank, and returns its rank among them.
/// It keeps all if they do not.
int narrow(Vector& values, int rank) {
  Vector sample(kSampled);
  for (int k = 0; k < kSampled; ++k) sample[k] = values[k * values.size() / kSampled];
  const double low = value_at_rank(sample, kSampled / 2 - kMargin);
  const double high = value_at_rank(sample, kSampled / 2 + kMargin);
  int below = 0;
  int within = 0;
  for (const double value : values) {
    below += static_cast<int>(value < low);
    within += int{value >= low} & int{value <= high};
  }
  if (rank < below || rank >= below + within) return rank;
  int kept = 0;
  for (const double value : values) {
    values[kept] = value;
    kept += int{value >= low} & int{value <= high};
  }
  values.resize(kept);
  return rank - below;
}

}  // namespace

double median(Vector values, double fallback) {
  if (values.empty()) return fallback;
  int rank = length(values) / 2;
  if (length(values) >= kLeastNarrowed) rank = narrow(values, rank);
  return value_at_rank(values, rank);
}

}  // namespace debiaslp::detail
