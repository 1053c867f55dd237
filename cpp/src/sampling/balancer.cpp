#include "sampling/balancer.hpp"

namespace debiaslp::detail {

Balancer::Balancer(const std::vector<SparseVector>& balances, SparseMatrix root, Context& context)
    : root_(std::move(root)) {
  if (root_.columns() == 0) return;
  const SparseMatrix root_rows = root_.transposed();
  SparseMatrix transposed(root_.columns());
  Vector sum(root_.columns(), 0.0);
  std::vector<int> touched;
  for (const SparseVector& weights : balances) {
    touched.clear();
    double terms = 0.0;
    for (const Entry& weight : weights) {
      for (const Entry& entry : root_rows.column(weight.index)) {
        touched.push_back(entry.index);
        sum[entry.index] += weight.value * entry.value;
        terms += std::pow(weight.value * entry.value, 2);
      }
    }
    std::sort(touched.begin(), touched.end());
    SparseVector effect;
    double size = 0.0;
    for (const int j : touched) {
      if (sum[j] == 0.0) continue;
      size += sum[j] * sum[j];
      effect.push_back({j, std::exchange(sum[j], 0.0)});
    }
    if (size <= 1e-18 * terms) continue;  // The covariance keeps this balance by itself.
    transposed.append_column(effect);
    balances_.push_back(weights);
  }
  effect_ = std::make_unique<AnalysedMatrix>(transposed.transposed(), context);
  gram_ = std::make_unique<MatrixConstraints>(*effect_);
  gram_->factor(Vector(root_.columns(), 1.0).data(), context);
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
