#include "inference/distance/pooled_samples.hpp"

namespace debiaslp::detail {

PooledSamples pool_points(View<double> x, View<double> y, int dimension) {
  const auto width = static_cast<std::size_t>(dimension);
  const int n = static_cast<int>(x.size() / width);
  const int m = static_cast<int>(y.size() / width);
  const auto point = [&](int i) { return i < n ? &x[i * width] : &y[(i - n) * width]; };

  // The first coordinate travels with the index, which spares most comparisons a look-up.
  std::vector<std::pair<double, int>> order(static_cast<std::size_t>(n) + m);
  for (int i = 0; i < n + m; ++i) order[i] = {*point(i), i};
  const auto precedes = [&](const std::pair<double, int>& a, const std::pair<double, int>& b) {
    if (a.first != b.first || width == 1) return a.first < b.first;
    return std::lexicographical_compare(point(a.second), point(a.second) + width, point(b.second),
                                        point(b.second) + width);
  };
  std::sort(order.begin(), order.end(), precedes);

  PooledSamples pooled{{0, dimension, {}}, std::vector<int>(n), std::vector<int>(m)};
  Atoms& atoms = pooled.atoms;
  atoms.values.reserve(x.size() + y.size());
  for (int at = 0; at < n + m; ++at) {
    const int i = order[at].second;
    if (at == 0 || precedes(order[at - 1], order[at])) {
      atoms.values.insert(atoms.values.end(), point(i), point(i) + width);
      ++atoms.count;
    }
    (i < n ? pooled.x[i] : pooled.y[i - n]) = atoms.count - 1;
  }
  atoms.values.shrink_to_fit();
  return pooled;
}

}  // namespace debiaslp::detail
