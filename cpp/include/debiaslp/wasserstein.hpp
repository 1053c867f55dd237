#pragma once

#include <cstdint>
#include <debiaslp/control.hpp>
#include <debiaslp/fit.hpp>
#include <debiaslp/view.hpp>
#include <memory>
#include <utility>
#include <vector>

namespace debiaslp {

namespace detail {
struct PooledSamples;
}

/// Two samples of raw observations, and the distance between any two of those. Immutable.
class Observations {
 public:
  /// Row-major points of `dimension` coordinates each, under the Euclidean distance.
  static Observations points(View<double> x, View<double> y, int dimension = 1);

  /// Labels from 0 to `labels` − 1. `cost` is the row-major square table of distances from a label
  /// of x to a label of y.
  static Observations labelled(View<int> x, View<int> y, View<double> cost, int labels);

  const detail::PooledSamples& pooled() const { return *pooled_; }

 private:
  explicit Observations(std::shared_ptr<const detail::PooledSamples> pooled)
      : pooled_(std::move(pooled)) {}

  std::shared_ptr<const detail::PooledSamples> pooled_;
};

struct DistanceOptions {
  /// The order of the distance, from 1 to limits::kDistanceOrder.
  double p = 1.0;
  /// True if x[i] and y[i] come from one unit.
  bool paired = false;
  double confidence_level = 0.95;
  /// The number of permutations, and also of bootstrap replicates.
  int n_resamples = 999;
  /// One seed gives the same bits for any number of workers.
  std::uint64_t seed = 0;
};

struct Distance {
  /// Wₚ between the two samples.
  double statistic = 0.0;
  /// The confidence interval for Wₚ between the two populations.
  double low = 0.0;
  double high = 0.0;
  /// Of the permutation test that both samples have one distribution.
  double pvalue = 1.0;
  /// Wₚ of each permutation, and of each bootstrap replicate.
  std::vector<double> null_distribution;
  std::vector<double> bootstrap_distribution;
  int n_resamples = 0;
  std::vector<Finding> findings;
};

Distance wasserstein(const Observations& observations, const DistanceOptions& options = {},
                     const Control& control = {});

/// `wasserstein` in steps, to keep what was finished after a timeout. One thread at a time may
/// use it.
class DistanceAnalysis {
 public:
  /// Computes the statistic.
  DistanceAnalysis(const Observations& observations, const DistanceOptions& options,
                   const Control& control = {});
  DistanceAnalysis(DistanceAnalysis&&) noexcept;
  DistanceAnalysis& operator=(DistanceAnalysis&&) noexcept;
  ~DistanceAnalysis();

  int completed() const;

  /// Adds the resamples that are missing. If it throws, those that finished stay added.
  void run(const Control& control = {});

  /// The result from the resamples added so far.
  Distance result() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace debiaslp
