#include "solver/simplex/simplex.hpp"

namespace debiaslp::detail {
namespace {

// A variable moves if it follows a direction of length 1 by more than this.
constexpr double kLeastMove = 1e-9;

}  // namespace

// The directions that stay optimal form a cone. Each round pushes the variables that have not
// moved yet as far as a unit box allows. One that moves is free from then on, because any later
// direction can be added to a multiple of this one.
bool Simplex::find_movable(Mask& movable, Context& context) const {
  Simplex cone = *this;
  cone.caps_dual_terms_ = cone.dual_fresh_ = false;
  cone.refresh_dual();
  const Vector x = point();
  bool has_ties = false;
  for (int j = 0; j < columns(); ++j) {
    const bool is_tied = std::abs(cone.reduced_[j]) <= cone.dual_tolerance_[j];
    const bool is_inside = lower_[j] < x[j] && x[j] < upper_[j];
    cone.lower_[j] = is_inside ? -kInfinity : is_tied && x[j] > lower_[j] ? -1.0 : 0.0;
    cone.upper_[j] = is_inside ? kInfinity : is_tied && x[j] < upper_[j] ? 1.0 : 0.0;
    cone.target_cost_[j] = is_inside ? 0.0 : -(cone.lower_[j] + cone.upper_[j]);
    has_ties = has_ties || (!basis_.contains(j) && cone.lower_[j] < cone.upper_[j]);
  }
  movable.assign(columns(), 0);
  std::fill(cone.x_.begin(), cone.x_.end(), 0.0);
  std::fill(cone.offsets_.begin(), cone.offsets_.end(), 0.0);
  cone.cold_ = true;
  for (bool found = has_ties; found;) {
    cone.cost_ = cone.target_cost_;
    cone.compute_dual();
    for (int j = 0; j < columns(); ++j) {
      if (cone.basis_.contains(j)) continue;
      const double favoured = cone.reduced_[j] < 0.0 ? cone.upper_[j] : cone.lower_[j];
      cone.x_[j] =
          std::isfinite(favoured) && std::abs(cone.reduced_[j]) > kLeastMove ? favoured : 0;
    }
    cone.primal_fresh_ = false;
    if (cone.solve(context) != Status::kOptimal) return false;
    const Vector direction = cone.point();
    found = false;
    for (int j = 0; j < columns(); ++j) {
      if (std::isinf(cone.upper_[j]) || std::abs(direction[j]) <= kLeastMove) continue;
      found = true;
      movable[j] = 1;
      cone.lower_[j] = -kInfinity;
      cone.upper_[j] = kInfinity;
      cone.target_cost_[j] = 0.0;
    }
  }
  return true;
}

}  // namespace debiaslp::detail
