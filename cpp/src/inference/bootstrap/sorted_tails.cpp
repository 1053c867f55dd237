#include "inference/bootstrap/sorted_tails.hpp"

namespace debiaslp::detail {

SortedTails::SortedTails(int series, int depth)
    : series_(series),
      depth_(depth),
      values_(offset((series + kStrip - 1) / kStrip * kStrip, false), kInfinity) {}

void SortedTails::add(const double* values) {
  const int whole = series_ / kStrip * kStrip;
  kernels().insert_sorted(values, whole / kStrip, depth_, values_.data());
  for (int series = whole; series < series_; ++series) {
    offer(series, false, values[series]);
    offer(series, true, 0.0 - values[series]);
  }
}

void SortedTails::offer(int series, bool upper, double value) {
  double* kept = values_.data() + offset(series, upper);
  for (int k = 0; k < depth_; ++k) {
    if (value < kept[k * kStrip]) std::swap(value, kept[k * kStrip]);
  }
}

void SortedTails::append(int series, bool upper, int count, Vector& out) const {
  const double* kept = values_.data() + offset(series, upper);
  for (int k = 0; k < count; ++k) out.push_back(kept[k * kStrip]);
}

}  // namespace debiaslp::detail
