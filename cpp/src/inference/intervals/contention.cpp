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
  const Vector& sigma = observed.data.sigma();
  // Smoothed draws speak for the entries of empty cells, which have no dual here.
  Mask is_empty(sigma.size(), 0);
  for (const int row : empty_cells(observed.data)) is_empty[row] = 1;

  Vector result(model.variables(), 0.0);
  SparseVector column;
  for (int j = 0; j < length(result); ++j) {
    model.column(j, column);
    double amount = kInfinity;
    double terms = std::abs(model.cost[j]);
    for (const auto& [row, coefficient] : column) {
      if (sigma[row] > 0.0) amount = std::min(amount, sigma[row] / std::abs(coefficient));
      if (is_empty[row]) amount = 0.0;
      terms += std::abs(coefficient * observed.dual[row]);
    }
    if (amount == 0.0 || std::isinf(amount)) continue;
    const double price = dot(column, observed.dual.data());
    double squares = 0.0;
    for (const Vector& dual : duals) squares += std::pow(dot(column, dual.data()) - price, 2);
    const double radius = kContention * std::sqrt(squares / length(duals)) + kTiedCost * terms;
    if (std::abs(model.cost[j] - price) <= radius) result[j] = amount;
  }
  return result;
}

}  // namespace debiaslp::detail
