#include "sampling/resampler.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {

Resampler::Resampler(const Model& model, Dataset data, Context& context) : data_(std::move(data)) {
  for (const Data& part : data_) {
    const Sampler& sampler = part.sampler();
    offset_.push_back(length(b_));
    for (const int cell : sampler.thin) thin_.push_back(offset_.back() + cell);
    thin_share_ = std::max(thin_share_, sampler.thin_share);
    observations_ = std::min(observations_, sampler.observations);
    b_.insert(b_.end(), sampler.estimate.begin(), sampler.estimate.end());
    sigma_.insert(sigma_.end(), sampler.standard_error.begin(), sampler.standard_error.end());
  }
  require_length(b_.size(), model.constraints, "data",
                 "parts that concatenate to one value for each constraint");

  SparseMatrix root(length(b_));
  for (int part = 0; part < length(data_); ++part) {
    if (!data_[part].sampler().is_gaussian()) continue;
    data_[part].sampler().visit_root([&](View<Entry> column) {
      SparseVector shifted(column.begin(), column.end());
      for (Entry& entry : shifted) entry.index += offset_[part];
      root.append_column(shifted);
    });
  }
  balances_ = model.balances(context);
  if (model.is_network()) require_balanced_totals();
  balancer_.emplace(balances_, std::move(root), context);
}

void Resampler::require_balanced_totals() const {
  Vector total(b_.size(), 0.0);
  for (const SparseVector& weights : balances_) add_scaled(weights, 1.0, total.data());
  double variance[2] = {0.0, 0.0};
  for (int part = 0; part < length(data_); ++part) {
    const Sampler& sampler = data_[part].sampler();
    variance[sampler.is_gaussian() ? 1 : 0] += sampler.variance_of(total.data() + offset_[part]);
  }
  const double rounding = std::pow(2e-7 * (sum_abs(b_) + sum_abs(sigma_)), 2);
  if (variance[0] > rounding && variance[1] <= rounding) {
    throw InputError(
        "data has rows that do not balance, so its replicates would not either. Each row of net "
        "flows must sum to zero, and each row of a marginal to the same mass: divide it by its "
        "sum.");
  }
}

std::vector<int> Resampler::rows_of(int part) const {
  std::vector<int> rows(data_[part].estimate().size());
  for (int i = 0; i < length(rows); ++i) rows[i] = offset_[part] + i;
  return rows;
}

void Resampler::draw(std::uint64_t seed, std::uint64_t replicate, Vector& b) const {
  Random random(seed, replicate);
  b.resize(b_.size());
  for (int part = 0; part < length(data_); ++part) {
    data_[part].sampler().draw(random, b.data() + offset_[part]);
  }
  balancer_->balance(b, b_);
}

void Resampler::visit_root(const std::function<void(const Vector&)>& visit) const {
  Vector change;
  for (int part = 0; part < length(data_); ++part) {
    data_[part].sampler().visit_root([&](View<Entry> column) {
      change.assign(b_.size(), 0.0);
      add_scaled(column, 1.0, change.data() + offset_[part]);
      balancer_->balance(change);
      for (const SparseVector& weights : balances_) {
        double size = 0.0;
        for (const Entry& weight : weights) size += std::abs(weight.value) * sigma_[weight.index];
        if (std::abs(dot(weights, change.data())) <= 1e-4 * size) continue;
        std::vector<int> rows;
        for (const Entry& weight : weights) rows.push_back(weight.index);
        throw AssumptionError(text("data varies so that the rows ", listing(rows),
                                   " no longer balance, and no x is then feasible. Pass each "
                                   "group of rows that must balance as data that does."),
                              rows);
      }
      visit(change);
    });
  }
}

}  // namespace debiaslp::detail
