#pragma once

#include <debiaslp/view.hpp>
#include <memory>
#include <utility>

namespace debiaslp {

namespace detail {
class LinearMap;
}

/// Linear functions of x that get their own intervals and a joint band. Immutable.
class Functionals {
 public:
  /// One row of weights a functional.
  static Functionals weights(const Triplets& weights);

  /// For each threshold, the sum of the entries whose distance is at most that threshold.
  static Functionals mass_within(View<double> distance, View<double> thresholds);

  const detail::LinearMap& map() const { return *map_; }

 private:
  explicit Functionals(std::shared_ptr<const detail::LinearMap> map) : map_(std::move(map)) {}

  std::shared_ptr<const detail::LinearMap> map_;
};

}  // namespace debiaslp
