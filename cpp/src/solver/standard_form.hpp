#pragma once

#include "newton/constraints.hpp"
#include "solver/smoothing.hpp"

namespace debiaslp::detail {

/// min c·x subject to Ax = b, x ≥ 0, as borrowed arrays.
struct StandardForm {
  Constraints* a = nullptr;
  View<double> cost;
  View<double> b;
  /// A λ with c − Aᵀλ > 0. If there is one, the solver keeps that equation exact, which needs a
  /// factorization that bears any range of weights. Without, it regularizes.
  View<double> interior_dual;
  /// A typical reduced cost, and a small one that still matters.
  double typical_cost = 1.0;
  double fine_cost = 1.0;
  /// The size of x against which errors are measured; 0 if b is.
  double typical_x = 0.0;
  /// Multiplies the tolerances on the barrier's remainder and on a network's rows.
  double accuracy = 1.0;
  /// If not empty, the penalty acts on x / unit. A unit of 0 leaves that variable unpenalized.
  View<double> unit;
  /// Names for the rows, by which a warm start carries over between programs. Empty: 0, 1, ….
  View<int> row_id;

  /// The median unit of the penalized variables.
  double typical_unit() const {
    Vector positive;
    std::copy_if(unit.begin(), unit.end(), std::back_inserter(positive),
                 [](double u) { return u > 0; });
    return median(std::move(positive), 1.0);
  }
};

/// Variables outside a form whose values follow from λ, and so change its b.
class Background {
 public:
  virtual ~Background() = default;
  /// Rewrites b for this λ. False if λ has gone too far for that.
  virtual bool update(const Vector& dual, Context& context) = 0;
  /// How many inexact steps should share one update.
  virtual int steps_per_update() const = 0;
};

/// A point on the central path of a nearby program.
struct WarmStart {
  Vector dual;  // by row id
  Vector z;     // if empty, the point is centred
  Vector s;     // only where the solver regularizes
  double mu = 0.0;
};

}  // namespace debiaslp::detail
