#include "inference/bootstrap/sorted_tails.hpp"

namespace debiaslp::detail {

SortedTails::SortedTails(int series, int depth)
    : series_(series),
      depth_(depth),
      rows_(std::size_t{2} * strips_for(series)),
      values_(rows_ * depth * kStrip, kInfinity) {}

std::size_t SortedTails::offset(int series, bool upper, int rank) const {
  const std::size_t tail = 2 * static_cast<std::size_t>(series / kStrip) + (upper ? 1 : 0);
  const std::size_t row = rank == depth_ - 1 ? tail : rows_ + tail * (depth_ - 1) + rank;
  return row * kStrip + series % kStrip;
}

void SortedTails::add(const double* values) {
  const int whole = series_ / kStrip * kStrip;
  kernels().insert_sorted(values, whole / kStrip, depth_, values_.data(),
                          values_.data() + rows_ * kStrip);
  for (int series = whole; series < series_; ++series) {
    offer(series, false, values[series]);
    offer(series, true, 0.0 - values[series]);
  }
}

void SortedTails::offer(int series, bool upper, double value) {
  for (int rank = 0; rank < depth_; ++rank) {
    double& kept = values_[offset(series, upper, rank)];
    if (value < kept) std::swap(value, kept);
  }
}

void SortedTails::append(int series, bool upper, int count, Vector& out) const {
  for (int rank = 0; rank < count; ++rank) out.push_back(values_[offset(series, upper, rank)]);
}

}  // namespace debiaslp::detail
