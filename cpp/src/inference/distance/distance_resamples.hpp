#pragma once

#include "inference/distance/distance_estimate.hpp"

namespace debiaslp::detail {

/// The permutations and the bootstrap replicates of a distance. Each depends only on the estimate
/// and its own index.
class DistanceResamples {
 public:
  /// The estimate must outlive it.
  explicit DistanceResamples(const DistanceEstimate& estimate)
      : estimate_(estimate), resamples_(estimate.options.n_resamples) {}

  int completed() const;
  /// Adds those that are missing.
  void run(Context& context);
  Distance result() const;

 private:
  struct Resample {
    double permuted = 0.0;
    double replicate = 0.0;
    /// The replicate's cost, less the plug-in's and its linear change.
    double excess = 0.0;
    double smoothed = 0.0;
    bool done = false;
  };

  Resample compute(int index, Ground::Solver& solver, Draw& draw, Context& context) const;
  Vector finished(double Resample::* field) const;
  /// For Wₚ, in the user's unit.
  Range interval() const;

  const DistanceEstimate& estimate_;
  std::vector<Resample> resamples_;
};

}  // namespace debiaslp::detail
