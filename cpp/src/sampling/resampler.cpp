#include "sampling/resampler.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {

Resampler::Resampler(const Model& model, Dataset data, Context& context)
    : parts_(place_parts(std::move(data), model.constraints)),
      b_(model.constraints),
      sigma_(model.constraints) {
  for (const Part& part : parts_) {
    const Sampler& sampler = part.sampler();
    for (const int cell : sampler.thin) thin_.push_back(part.rows[cell]);
    thin_share_ = std::max(thin_share_, sampler.thin_share);
    observations_ = std::min(observations_, sampler.observations);
    part.scatter(sampler.estimate, b_);
    part.scatter(sampler.standard_error, sigma_);
  }
  for (int row = 0; row < length(b_); ++row) {
    if (b_[row] == kSwitchedOff) model.require_switchable(row, "data");
  }
  std::sort(thin_.begin(), thin_.end());
  reconciler_.emplace(model, parts_, b_, context);
}

void Resampler::draw(std::uint64_t seed, std::uint64_t replicate, Vector& b) const {
  Random random(seed, replicate);
  b.resize(b_.size());
  Vector own;
  for (const Part& part : parts_) {
    own.resize(part.rows.size());
    part.sampler().draw_replicate(replicate, random, own.data());
    part.scatter(own, b);
  }
  reconciler_->balance(b, b_);
}

void Resampler::visit_root(const std::function<void(const Vector&)>& visit) const {
  Vector change;
  for (const Part& part : parts_) {
    part.sampler().visit_root([&](View<Entry> column) {
      change.assign(b_.size(), 0.0);
      for (const Entry& entry : column) change[part.rows[entry.index]] += entry.value;
      reconciler_->balance(change);
      for (const SparseVector& weights : reconciler_->balances()) {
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
