#pragma once

#include <cstdint>
#include <debiaslp/view.hpp>
#include <memory>
#include <utility>

namespace debiaslp {

namespace detail {
class Model;
}

enum class Sense : std::uint8_t { kMinimize, kMaximize };

/// The side of a transport that may keep some of its mass.
enum class Surplus : std::uint8_t { kNone, kSource, kTarget };

/// min c·x subject to Ax = b and bounds on x, for a b given later.
///
/// Immutable, cheap to copy and safe to share between threads. Matrices are row-major.
class Problem {
 public:
  /// b is the source marginal, then the target marginal. A cost of +inf forbids a pair.
  static Problem transport(View<double> cost, int sources, int targets);
  /// On the side with the surplus, b is the most that each cell gives or takes.
  static Problem transport(View<double> cost, int sources, int targets, Surplus surplus);

  /// b is outflow − inflow. The diagonal is ignored, and +inf means no arc.
  static Problem flow(View<double> cost, int nodes);

  /// One variable an arc. An empty `capacity` means none; `nodes` = 0 means largest index + 1.
  static Problem flow_from_arcs(View<int> tail, View<int> head, View<double> cost,
                                View<double> capacity = {}, int nodes = 0);

  /// Ax = b, x ≥ 0.
  static Problem linear_program(View<double> c, const Triplets& a);

  /// The first `inequalities` rows of `a` are ≤ b and the rest = b, with lower ≤ x ≤ upper.
  static Problem linear_program(View<double> c, const Triplets& a, int inequalities,
                                View<double> lower, View<double> upper);
  /// With kMaximize, c·x is a profit, and values, intervals and duals are those of the maximum.
  static Problem linear_program(View<double> c, const Triplets& a, int inequalities,
                                View<double> lower, View<double> upper, Sense sense);

  /// The same c and constraints, with the given sense.
  Problem with_sense(Sense sense) const;
  Sense sense() const;

  /// The length of x.
  int variables() const;
  /// The length of b.
  int constraints() const;

  const detail::Model& model() const { return *model_; }

 private:
  explicit Problem(std::shared_ptr<const detail::Model> model) : model_(std::move(model)) {}

  std::shared_ptr<const detail::Model> model_;
};

}  // namespace debiaslp
