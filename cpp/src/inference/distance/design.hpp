#pragma once

#include "inference/distance/pooled_samples.hpp"
#include "sampling/random.hpp"

namespace debiaslp::detail {

/// Some observations of the two samples.
struct Draw : Histograms {
  /// For paired samples, how many there are of each distinct pair.
  Histogram pairs;
};

/// The law of an estimated mean.
struct MeanMoments {
  double mean = 0.0;
  double variance = 0.0;
  double third_moment = 0.0;
};

/// How two samples were taken, which decides how they are resampled. Immutable.
class Design {
 public:
  virtual ~Design() = default;

  virtual void observed(Draw& out) const = 0;
  virtual void bootstrap(Random& random, Draw& out) const = 0;
  /// Deals the observations anew, as they could have fallen had both samples one distribution.
  virtual void permute(Random& random, Draw& out) const = 0;
  virtual void split(Random& random, Draw& first, Draw& second) const = 0;
  /// Of the mean of values.x over x, plus that of values.y over y.
  virtual MeanMoments moments(const Draw& draw, const AtomValues& values) const = 0;
};

std::unique_ptr<const Design> independent_design(const PooledSamples& samples);
std::unique_ptr<const Design> paired_design(const PooledSamples& samples);

}  // namespace debiaslp::detail
