#include <debiaslp/data.hpp>
#include <debiaslp/limits.hpp>

#include "sampling/rounding.hpp"
#include "sampling/sampler.hpp"
#include "support/checks.hpp"

namespace debiaslp {
namespace detail {
namespace {

// Replicates whose mean lies this many of their own deviations from the estimate, and further than
// rounding in a file could put it, are replicates of something else. A few rows may do so by
// chance.
constexpr double kFarDeviations = 10.0;
constexpr double kRoundedShare = 1e-3;
constexpr int kRowsToJudge = 5;

/// A row-major table of replicates.
class ReplicateRows {
 public:
  ReplicateRows(View<double> values, int width) : values_(values), width_(width) {}

  int count() const { return static_cast<int>(values_.size() / width_); }
  const double* row(int i) const { return values_.data() + static_cast<std::size_t>(i) * width_; }

  /// It is exact for a constant column.
  Vector mean() const {
    Vector mean(width_, 0.0);
    for (int i = 1; i < count(); ++i) {
      for (int j = 0; j < width_; ++j) mean[j] += (row(i)[j] - row(0)[j]) / count();
    }
    for (int j = 0; j < width_; ++j) mean[j] += row(0)[j];
    return mean;
  }

  /// Some L with L Lᵀ = Σ scaleᵢ (rowᵢ − centre)². One scale stands for all.
  SparseMatrix root(View<double> centre, View<double> scale) const {
    const bool many = count() > 2 * width_ && 1.0 * width_ * width_ <= limits::kSize;
    SparseMatrix root(width_);
    Vector covariance(many ? static_cast<std::size_t>(width_) * width_ : 0, 0.0);
    SparseVector column;
    for (int i = 0; i < count(); ++i) {
      const double weight = std::sqrt(scale[scale.size() == 1 ? 0 : i]);
      column.clear();
      for (int j = 0; j < width_; ++j) {
        const double deviation = weight * (row(i)[j] - centre[j]);
        if (deviation != 0.0) column.push_back({j, deviation});
      }
      if (!many && !column.empty()) root.append_column(column);
      for (int k = 0; many && k < length(column); ++k) {
        add_scaled(column, column[k].value, &covariance[std::size_t{1} * column[k].index * width_]);
      }
    }
    return many ? covariance_root(covariance, width_) : root;
  }

 private:
  View<double> values_;
  int width_;
};

/// The user's own draws: replicate i is row i.
class SuppliedDraws final : public Sampler {
 public:
  SuppliedDraws(View<double> given, View<double> replicates)
      : values_(replicates.begin(), replicates.end()), rows_(values_, length(given)) {
    estimate.assign(given.begin(), given.end());
    supplied_draws = rows_.count();
    rounding_step = std::max(decimal_step(given), decimal_step(replicates));
    const Vector mean = rows_.mean();
    spread_ = gaussian_sampler(mean, rows_.root(mean, Vector{1.0 / (rows_.count() - 1)}));
    standard_error = spread_->standard_error;
  }

  void draw(Random& random, double* out) const override {
    draw_replicate(random.below(rows_.count()), random, out);
  }

  void draw_replicate(std::uint64_t replicate, Random& /*random*/, double* out) const override {
    std::copy_n(rows_.row(static_cast<int>(replicate % rows_.count())), estimate.size(), out);
  }

  void visit_root(const ColumnVisitor& visit) const override { spread_->visit_root(visit); }
  double variance_of(const double* weights) const override { return spread_->variance_of(weights); }

 private:
  Vector values_;
  ReplicateRows rows_;
  std::shared_ptr<const Sampler> spread_;  // with the rows' covariance
};

void require_same_quantity(View<double> estimate, const ReplicateRows& rows) {
  const Vector mean = rows.mean();
  double offset = 0.0;
  double size = 0.0;
  double variance = 0.0;
  for (int j = 0; j < length(estimate); ++j) {
    offset += std::pow(mean[j] - estimate[j], 2);
    size += estimate[j] * estimate[j];
    for (int i = 0; i < rows.count(); ++i) {
      variance += std::pow(rows.row(i)[j] - mean[j], 2) / (rows.count() - 1);
    }
  }
  const double allowed =
      std::max(kFarDeviations * std::sqrt(variance), kRoundedShare * std::sqrt(size));
  if (rows.count() < kRowsToJudge || std::sqrt(offset) <= allowed) return;
  throw InputError(
      "replicates do not scatter around estimate, but lie far to one side of it. Pass both in the "
      "same unit and order: if estimate holds shares, divide each row by its sum.");
}

void require_valid_scale(View<double> scale, int rows) {
  if (scale.size() > 1)
    require_length(scale.size(), rows, "scale", "one number, or one for each row");
  require_finite(scale, "scale");
  if (*std::min_element(scale.begin(), scale.end()) >= 0.0 && max_abs(scale) > 0.0) return;
  throw InputError(
      "scale is not positive. For R replicates, pass (R − 1) / R for the jackknife and 1 / R for "
      "balanced repeated replication.");
}

}  // namespace
}  // namespace detail

Data Data::replicates(View<double> estimate, View<double> replicates, View<double> scale) {
  using detail::text;
  if (estimate.empty() || replicates.size() % estimate.size() != 0) {
    throw InputError(text("replicates has ", replicates.size(),
                          " values, which do not fill rows of ", estimate.size(),
                          ". Pass one replicate a row, each as long as estimate."));
  }
  detail::require_within_limit(static_cast<double>(replicates.size()), limits::kStoredNumbers,
                               "replicates", "Pass fewer rows");
  detail::require_finite(estimate, "estimate");
  detail::require_finite(replicates, "replicates");
  const detail::ReplicateRows rows(replicates, detail::length(estimate));
  if (rows.count() < 2) {
    throw InputError(text("replicates has ", rows.count() == 0 ? "no row" : "one row",
                          ", which shows no spread. Pass at least 2."));
  }
  detail::require_same_quantity(estimate, rows);
  if (scale.empty()) {
    detail::require_within_limit(rows.count(), limits::kResamples, "Each column of replicates",
                                 "Pass fewer rows");
    return Data(std::make_shared<detail::SuppliedDraws>(estimate, replicates));
  }
  detail::require_valid_scale(scale, rows.count());
  const auto sampler = detail::gaussian_sampler(estimate, rows.root(estimate, scale));
  // The covariance has at most one degree of freedom fewer than there are rows.
  sampler->observations = rows.count();
  sampler->always_widens = true;
  return Data(sampler);
}

}  // namespace debiaslp
