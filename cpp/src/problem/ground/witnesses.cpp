#include "problem/ground/witnesses.hpp"

namespace debiaslp::detail {

Witness lipschitz_witness(Vector f) {
  Vector negated = f;
  for (double& value : negated) value = -value;
  return {{std::move(f), std::move(negated)}, 1.0};
}

Witness shift_witness(const Atoms& atoms, const Histograms& histograms, double unit) {
  const Vector origin = mean_point(atoms, histograms.y);
  Vector shift = mean_point(atoms, histograms.x);
  double squares = 0.0;
  for (int k = 0; k < atoms.dimension; ++k) {
    shift[k] = (shift[k] - origin[k]) / unit;
    squares += shift[k] * shift[k];
  }
  const double scale = squares > 0.0 ? 1.0 / std::sqrt(squares) : 0.0;
  Vector f(atoms.count, 0.0);
  const double* coordinate = atoms.values.data();
  for (double& value : f) {
    for (int k = 0; k < atoms.dimension; ++k) {
      value += scale * shift[k] * ((*coordinate++ - origin[k]) / unit);
    }
  }
  return lipschitz_witness(std::move(f));
}

Vector mean_point(const Atoms& atoms, const Histogram& sample) {
  Vector mean(atoms.dimension, 0.0);
  const double* coordinate = atoms.values.data();
  for (const int count : sample.count) {
    for (double& value : mean) value += count * *coordinate++;
  }
  for (double& value : mean) value /= sample.total;
  return mean;
}

}  // namespace debiaslp::detail
