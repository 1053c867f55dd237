#include "inference/intervals/contention.hpp"

namespace debiaslp::detail {
namespace {

// A reduced cost within this many root-mean-square deviations of zero is in contention.
constexpr double kContention = 3.0;
// One below this share of its terms is zero.
constexpr double kTiedCost = 1e-9;

}  // namespace

Vector entries_in_contention(const ObservedProgram& observed, const std::vector<Vector>& duals,
                             const Vector& plug_in, const std::vector<int>& unidentified) {
  const Model& model = observed.model;
  // An empty cell has no standard error, yet may hold an observation or two in truth.
  const Vector sigma = projection_metric(observed.data).unit;

  Vector result(model.variables(), 0.0);
  SparseVector column;
  for (int j = 0; j < length(result); ++j) {
    model.column(j, column);
    double amount = kInfinity;
    bool meets_empty_cell = false;
    double terms = std::abs(model.cost[j]);
    for (const auto& [row, coefficient] : column) {
      if (sigma[row] > 0.0) amount = std::min(amount, sigma[row] / std::abs(coefficient));
      meets_empty_cell =
          meets_empty_cell || (sigma[row] > 0.0 && observed.data.sigma()[row] == 0.0);
      terms += std::abs(coefficient * observed.dual[row]);
    }
    if (std::isinf(amount)) continue;
    const double price = dot(column, observed.dual.data());
    double squares = 0.0;
    for (const Vector& dual : duals) squares += std::pow(dot(column, dual.data()) - price, 2);
    const double spread = std::sqrt(squares / length(duals));
    const double rounding = kTiedCost * terms;
    if (std::abs(model.cost[j] - price) > kContention * spread + rounding) continue;
    // A degeneracy that the noise never touches leaves the choice of dual to the solver, and so to
    // the units. An unused entry that is tied only under that choice is not in contention.
    const bool is_unused = plug_in[j] == model.lower(j) || plug_in[j] == model.upper(j);
    const bool is_tied_by_choice = spread <= rounding && is_unused && !meets_empty_cell &&
                                   !std::binary_search(unidentified.begin(), unidentified.end(), j);
    if (!is_tied_by_choice) result[j] = amount;
  }
  return result;
}

}  // namespace debiaslp::detail
