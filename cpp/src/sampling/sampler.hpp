#pragma once

#include <functional>

#include "linalg/sparse_matrix.hpp"
#include "sampling/random.hpp"

namespace debiaslp::detail {

/// Fewer observations than this say little about a cell's error.
inline constexpr int kThinCount = 5;

/// One part of b: its estimate, and how that varies under resampling. Immutable.
class Sampler {
 public:
  using ColumnVisitor = std::function<void(View<Entry>)>;

  virtual ~Sampler() = default;

  /// Writes one bootstrap replicate of the estimate.
  virtual void draw(Random& random, double* out) const = 0;
  /// Visits the columns of some L whose L Lᵀ is the covariance of the replicates.
  virtual void visit_root(const ColumnVisitor& visit) const = 0;
  /// The variance of weights · replicate.
  virtual double variance_of(const double* weights) const = 0;
  /// True if the draws may be conditioned on the balances of b.
  virtual bool is_gaussian() const { return false; }

  Vector estimate;
  Vector standard_error;
  /// The entries that rest on fewer than kThinCount observations, and their share of the data.
  std::vector<int> thin;
  double thin_share = 0.0;
  /// The independent observations behind the estimate.
  double observations = kInfinity;
};

/// Some L with L Lᵀ = covariance, given as a size × size matrix or as `size` variances.
SparseMatrix covariance_root(View<double> covariance, int size);

}  // namespace debiaslp::detail
