#pragma once

#include <debiaslp/view.hpp>
#include <memory>
#include <utility>
#include <vector>

namespace debiaslp {

namespace detail {
class Sampler;
}

/// One independent part of the estimate of b. Immutable and cheap to copy.
class Data {
 public:
  /// One multinomial sample; b is its frequencies.
  static Data counts(View<double> counts);

  /// Row-major observations of `width` values each; b is their mean. A `block_length` above 1
  /// resamples circular blocks of consecutive rows.
  static Data samples(View<double> rows, int width, int block_length = 1);

  /// An estimate with a row-major covariance matrix, or with one variance an entry.
  static Data gaussian(View<double> mean, View<double> covariance);

  /// One row of counts or weighted totals for each donor or sampling unit; b is their pooled
  /// shares. Whole rows are resampled.
  static Data clusters(const Triplets& totals);

  /// An estimate with the user's own row-major replicates of it. Without `scale` they are bootstrap
  /// or posterior draws, which are each used once in place of `n_resamples` random ones. With one
  /// scale, or one a row, the covariance is Σ scale · (row − estimate)², as for the jackknife.
  static Data replicates(View<double> estimate, View<double> replicates, View<double> scale = {});

  /// Known exactly.
  static Data fixed(View<double> values);

  /// The same data, for the given entries of b. Parts without rows take the other entries in order.
  Data at(View<int> rows) const;
  const std::vector<int>& rows() const { return rows_; }

  /// This part of b.
  const std::vector<double>& estimate() const;

  const detail::Sampler& sampler() const { return *sampler_; }

 private:
  explicit Data(std::shared_ptr<const detail::Sampler> sampler) : sampler_(std::move(sampler)) {}

  std::shared_ptr<const detail::Sampler> sampler_;
  std::vector<int> rows_;
};

/// Parts that concatenate to b.
using Dataset = std::vector<Data>;

}  // namespace debiaslp
