#pragma once

#include <functional>
#include <memory>

#include "linalg/sparse_matrix.hpp"
#include "sampling/random.hpp"

namespace debiaslp::detail {

/// Fewer observations than this say little about a cell's error.
inline constexpr int kThinCount = 5;
/// Above this share of a sample, its thin cells decide how the whole behaves.
inline constexpr double kThinShare = 0.2;
/// A sample with more than this share of singletons is taken for a cloud of points: most of its
/// population lies outside the cells that it lists.
inline constexpr double kCloudShare = 0.5;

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

  // The other methods are optional.

  /// Writes the replicate of this index.
  virtual void draw_replicate(std::uint64_t /*replicate*/, Random& random, double* out) const {
    draw(random, out);
  }
  /// True if the draws may be conditioned on the balances of b.
  virtual bool is_gaussian() const { return false; }
  /// The third central moment of weights · replicate.
  virtual double third_moment_of(const double* /*weights*/) const { return 0.0; }
  /// Writes a draw that also reaches the outcomes that the sample missed.
  virtual void draw_smoothed(Random& random, double* out) const { draw(random, out); }
  /// Writes two independent estimates with twice the variance, as from two halves of the data.
  virtual void split(Random& random, double* first, double* second) const {
    draw(random, first);
    for (int i = 0; i < length(estimate); ++i) second[i] = 2.0 * estimate[i] - first[i];
  }

  Vector estimate;
  /// If not empty, the estimate as the user sees it: with +∞ in place of kSwitchedOff.
  Vector given;
  Vector standard_error;
  /// The entries that rest on fewer than kThinCount observations, and their share of the data.
  std::vector<int> thin;
  double thin_share = 0.0;
  /// The step to which the given values seem to have been rounded; see decimal_step.
  double rounding_step = 0.0;
  /// The independent observations behind the estimate.
  double observations = kInfinity;
  /// True if few `observations` widen the intervals of every method, and not only robust ones.
  bool always_widens = false;
  /// How many replicates the user supplied, or 0 if they are drawn at random.
  int supplied_draws = 0;
  /// The share of the observations that are alone in their cells.
  double singleton_share = 0.0;
  /// The cells that could have been observed, but were not.
  std::vector<int> empty;
  /// How readily each entry moves to make b feasible. Empty means by its standard error.
  Vector projection_unit;
  /// True if the replicates miss outcomes, so that intervals also need draw_smoothed.
  bool needs_smoothing = false;
  /// True if the replicates understate the cost's bias, so that its interval also needs split.
  bool needs_split = false;
};

/// Draws mean + root · N(0, I).
std::shared_ptr<Sampler> gaussian_sampler(View<double> mean, SparseMatrix root);

/// Some L with L Lᵀ = covariance, given as a size × size matrix or as `size` variances.
SparseMatrix covariance_root(View<double> covariance, int size);

}  // namespace debiaslp::detail
