#include "inference/intervals/contention.hpp"

namespace debiaslp::detail {
namespace {

// A reduced cost within this many root-mean-square deviations of zero is in contention.
constexpr double kContention = 3.0;
// One below this share of its terms is zero.
constexpr double kTiedCost = 1e-9;

}  // namespace

Vector entries_in_contention(const ObservedProgram& observed, const std::vector<Vector>& duals) {
  const Model& model = observed.model;
  // An empty cell has no standard error, yet may hold an observation or two in truth.
  const Vector sigma = projection_metric(observed.data).unit;

  Vector result(model.variables(), 0.0);
  SparseVector column;
  for (int j = 0; j < length(result); ++j) {
    model.column(j, column);
    double amount = kInfinity;
    double terms = std::abs(model.cost[j]);
    for (const auto& [row, coefficient] : column) {
      if (sigma[row] > 0.0) amount = std::min(amount, sigma[row] / std::abs(coefficient));
      terms += std::abs(coefficient * observed.dual[row]);
    }
    if (std::isinf(amount)) continue;
    const double price = dot(column, observed.dual.data());
    double squares = 0.0;
    for (const Vector& dual : duals) squares += std::pow(dot(column, dual.data()) - price, 2);
    const double radius = kContention * std::sqrt(squares / length(duals)) + kTiedCost * terms;
    if (std::abs(model.cost[j] - price) <= radius) result[j] = amount;
  }
  return result;
}

}  // namespace debiaslp::detail
