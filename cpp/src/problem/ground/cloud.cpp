#include <debiaslp/limits.hpp>

#include "problem/ground/matrix_ground.hpp"
#include "problem/ground/witnesses.hpp"

namespace debiaslp::detail {
namespace {

/// Points under the Euclidean distance.
class Cloud final : public MatrixGround {
 public:
  Cloud(const Atoms& atoms, double p) : atoms_(atoms), p_(p) {
    double spread = 0.0;
    for (int i = 0; i < atoms.count; ++i) {
      for (int k = 0; k < atoms.dimension; ++k) {
        spread = std::max(spread, std::abs(point(i)[k] - point(0)[k]));
      }
    }
    unit = unit_above(spread);
    scale_ = 1.0 / unit;
  }

  /// Every resample reads the same costs, so they are kept if they fit.
  void tabulate(Context& context) {
    const auto count = static_cast<std::size_t>(atoms_.count);
    if (count * count > limits::kSize) return;
    Vector table(count * count, 0.0);
    for (int i = 0; i < atoms_.count; ++i) {
      context.check();
      for (int j = 0; j < i; ++j) {
        table[i * count + j] = table[j * count + i] = raised(distance(point(i), point(j)), p_);
      }
    }
    table_ = std::move(table);
  }

  void costs_from(int source, View<int> targets, double* out) const override {
    if (table_.empty()) {
      for (const int target : targets) *out++ = raised(distance(point(source), point(target)), p_);
      return;
    }
    const double* row = table_.data() + static_cast<std::size_t>(source) * atoms_.count;
    for (const int target : targets) *out++ = row[target];
  }

  std::vector<Witness> witnesses(const Histograms& histograms, Context& context) const override {
    return {lipschitz_witness(extended_dual(histograms, context)),
            shift_witness(atoms_, histograms, unit)};
  }

  Vector remoteness(const Histogram& sample) const override {
    const Vector middle = mean_point(atoms_, sample);
    Vector result(atoms_.count);
    for (int i = 0; i < atoms_.count; ++i) result[i] = distance(point(i), middle.data());
    return result;
  }

 private:
  const double* point(int atom) const {
    return atoms_.values.data() + static_cast<std::size_t>(atom) * atoms_.dimension;
  }

  double distance(const double* from, const double* to) const {
    double squares = 0.0;
    for (int k = 0; k < atoms_.dimension; ++k) {
      const double step = (from[k] - to[k]) * scale_;
      squares += step * step;
    }
    return std::sqrt(squares);
  }

  /// The mean of the c-transforms of W₁'s two potentials. Each grows away from the samples, with
  /// opposite signs, so their mean varies far less than either.
  Vector extended_dual(const Histograms& histograms, Context& context) const {
    const AtomValues dual = Cloud(atoms_, 1.0).optimum(histograms, context).dual;
    const auto transform = [this](int atom, const std::vector<int>& others, const Vector& values) {
      double least = kInfinity;
      for (const int j : others)
        least = std::min(least, distance(point(atom), point(j)) - values[j]);
      return least;
    };
    const std::vector<int> sources = occupied_atoms(histograms.x);
    const std::vector<int> targets = occupied_atoms(histograms.y);
    Vector f(atoms_.count);
    for (int i = 0; i < atoms_.count; ++i) {
      context.check();
      f[i] = 0.5 * (transform(i, targets, dual.y) - transform(i, sources, dual.x));
    }
    return f;
  }

  const Atoms& atoms_;
  double p_;
  double scale_;
  Vector table_;
};

}  // namespace

std::unique_ptr<const Ground> cloud_ground(const Atoms& atoms, double p, Context& context) {
  auto cloud = std::make_unique<Cloud>(atoms, p);
  cloud->tabulate(context);
  return cloud;
}

}  // namespace debiaslp::detail
