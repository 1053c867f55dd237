#pragma once

#include "problem/ground/ground.hpp"
#include "sampling/random.hpp"

namespace debiaslp::detail {

/// Observations of several kinds, to draw from. A draw reads them in order, so its time is linear
/// in their number at any size, and many observations of one kind take no longer than one.
class Urn {
 public:
  /// `kind_of` has one value from 0 to `kinds` − 1 for each observation.
  Urn(View<int> kind_of, int kinds);

  const Histogram& whole() const { return whole_; }

  /// As many as there are, with replacement.
  void resample(Random& random, Histogram& drawn) const;
  /// `size` of them, without replacement. It is quickest for at most half.
  void subsample(int size, Random& random, Histogram& drawn) const;
  /// Each with probability `share`, rounded to 16 bits.
  void thin(double share, Random& random, Histogram& drawn) const;
  /// Those that were not drawn.
  void rest(const Histogram& drawn, Histogram& out) const;

 private:
  /// Consecutive observations: all of one kind if `tied`, and otherwise few enough for the cache.
  struct Stretch {
    int first;
    int size;
    bool tied;
  };

  void clear(Histogram& drawn) const;

  Histogram whole_;
  std::vector<int> sorted_;
  std::vector<Stretch> stretches_;
};

}  // namespace debiaslp::detail
