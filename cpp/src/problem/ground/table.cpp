#include "problem/ground/matrix_ground.hpp"

namespace debiaslp::detail {
namespace {

/// Labels with a table of distances, which need not be a metric.
class Table final : public MatrixGround {
 public:
  Table(const Atoms& atoms, double p) : atoms_(atoms), p_(p), cost_(atoms.values) {
    unit = unit_above(max_abs(cost_));
    for (double& cost : cost_) cost = raised(cost / unit, p);
  }

  void costs_from(int source, View<int> targets, double* out) const override {
    for (const int target : targets) *out++ = cost_[at(source, target)];
  }

  // Every possible label is an atom, so two c-transforms make the dual feasible everywhere.
  std::vector<Witness> witnesses(const Histograms& histograms, Context& context) const override {
    const Vector target_dual = optimum(histograms, context).dual.y;
    const std::vector<int> targets = occupied_atoms(histograms.y);
    AtomValues dual{Vector(atoms_.count, kInfinity), Vector(atoms_.count, kInfinity)};
    for (int i = 0; i < atoms_.count; ++i) {
      for (const int j : targets) dual.x[i] = std::min(dual.x[i], cost_[at(i, j)] - target_dual[j]);
      for (int j = 0; j < atoms_.count; ++j) {
        dual.y[j] = std::min(dual.y[j], cost_[at(i, j)] - dual.x[i]);
      }
    }
    return {{std::move(dual), p_}};
  }

  // The middle is the label with the least total distance to the sample.
  Vector remoteness(const Histogram& sample) const override {
    Vector total(atoms_.count, 0.0);
    for (int i = 0; i < atoms_.count; ++i) {
      for (int j = 0; j < atoms_.count; ++j) total[i] += sample.count[j] * atoms_.values[at(i, j)];
    }
    const auto middle =
        static_cast<int>(std::min_element(total.begin(), total.end()) - total.begin());
    for (int j = 0; j < atoms_.count; ++j) total[j] = atoms_.values[at(middle, j)] / unit;
    return total;
  }

 private:
  std::size_t at(int i, int j) const { return static_cast<std::size_t>(i) * atoms_.count + j; }

  const Atoms& atoms_;
  double p_;
  Vector cost_;
};

}  // namespace

std::unique_ptr<const Ground> table_ground(const Atoms& atoms, double p) {
  return std::make_unique<Table>(atoms, p);
}

}  // namespace debiaslp::detail
