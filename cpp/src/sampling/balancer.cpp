#include "sampling/balancer.hpp"

#include <numeric>

namespace debiaslp::detail {
namespace {

/// An orthonormal basis of the effects of the balances so far.
class EffectBasis {
 public:
  /// Adds the effect, unless less than `least` of its squared length is new.
  bool add(const SparseVector& effect, int size, double least) {
    Vector rest(size, 0.0);
    add_scaled(effect, 1.0, rest.data());
    for (const Vector& unit : units_) {
      const double along = dot(effect, unit.data());
      for (int j = 0; j < size && along != 0.0; ++j) rest[j] -= along * unit[j];
    }
    const double square = std::inner_product(rest.begin(), rest.end(), rest.begin(), 0.0);
    if (square <= least) return false;
    for (double& value : rest) value /= std::sqrt(square);
    units_.push_back(std::move(rest));
    return true;
  }

 private:
  std::vector<Vector> units_;
};

}  // namespace

Balancer::Balancer(const std::vector<SparseVector>& balances, SparseMatrix root, Context& context)
    : root_(std::move(root)), kept_(balances.size(), 0) {
  if (root_.columns() == 0) return;
  const SparseMatrix root_rows = root_.transposed();
  SparseMatrix transposed(root_.columns());
  Vector sum(root_.columns(), 0.0);
  std::vector<int> touched;
  EffectBasis basis;
  for (int index = 0; index < length(balances); ++index) {
    context.check();
    const SparseVector& weights = balances[index];
    touched.clear();
    bool is_correlated = false;
    double terms = 0.0;
    for (const Entry& weight : weights) {
      for (const Entry& entry : root_rows.column(weight.index)) {
        touched.push_back(entry.index);
        sum[entry.index] += weight.value * entry.value;
        terms += std::pow(weight.value * entry.value, 2);
        is_correlated = is_correlated || root_.column(entry.index).size() > 1;
      }
    }
    std::sort(touched.begin(), touched.end());
    SparseVector effect;
    for (const int j : touched) {
      if (sum[j] == 0.0) continue;
      effect.push_back({j, std::exchange(sum[j], 0.0)});
    }
    if (effect.empty()) continue;
    if (is_correlated && !basis.add(effect, root_.columns(), kKeptShare * terms)) continue;
    kept_[index] = 1;
    transposed.append_column(effect);
    balances_.push_back(weights);
  }
  effect_ = std::make_unique<AnalysedMatrix>(transposed.transposed(), context);
  gram_ = std::make_unique<MatrixConstraints>(*effect_);
  gram_->factor(Vector(root_.columns(), 1.0).data(), context);
  gram_->keep_factor_only();
}

void Balancer::balance(Vector& b, View<double> origin) const {
  if (balances_.empty()) return;
  Vector excess;
  for (const SparseVector& weights : balances_) {
    excess.push_back(dot(weights, b.data()) - (origin.empty() ? 0.0 : dot(weights, origin.data())));
  }
  {
    const std::scoped_lock lock(solving_);
    gram_->solve(excess.data());
  }
  for (int j = 0; j < root_.columns(); ++j) {
    add_scaled(root_.column(j), -dot(effect_->matrix.column(j), excess.data()), b.data());
  }
}

void Balancer::pull_back(Vector& weights) const {
  if (balances_.empty()) return;
  Vector share(balances_.size(), 0.0);
  for (int j = 0; j < root_.columns(); ++j) {
    add_scaled(effect_->matrix.column(j), dot(root_.column(j), weights.data()), share.data());
  }
  {
    const std::scoped_lock lock(solving_);
    gram_->solve(share.data());
  }
  for (int k = 0; k < length(share); ++k) add_scaled(balances_[k], -share[k], weights.data());
}

}  // namespace debiaslp::detail
