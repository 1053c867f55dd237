#include "inference/intervals/contention.hpp"

#include "inference/intervals/critical_values.hpp"

namespace debiaslp::detail {
namespace {

// A reduced cost within this many root-mean-square deviations of zero is in contention.
constexpr double kContention = 2.5;
// Duals jump, so a reduced cost has long tails. Up to this many times as far, an entry keeps a
// share of its room, which falls with the square of the distance.
constexpr double kFringe = 4.0;
// The share of a count's skew that its margin allows for. The whole would widen the intervals of
// a sample of thin cells by 2%, and with half their worst entry is covered under .85 of the time.
constexpr double kSkewShare = 0.8;
// A reduced cost below this share of its terms is zero.
constexpr double kTiedCost = 1e-9;

/// What one observation adds to a cell, in a simple random sample whose shares vary as much.
double one_observation(const Sampler& cells) {
  double spread = 0.0;
  double variance = 0.0;
  for (int i = 0; i < length(cells.estimate); ++i) {
    spread += cells.estimate[i] * (1.0 - cells.estimate[i]);
    variance += cells.standard_error[i] * cells.standard_error[i];
  }
  return spread > 0.0 ? variance / spread : 1.0 / cells.observations;
}

/// How much more than the data show each row may hold. A count errs further upwards than a
/// Gaussian, by the first Edgeworth term, even if it is 0. A thin cell could also send all it has
/// elsewhere.
Vector row_margins(const Resampler& data, double z, double widening) {
  Vector margins = projection_metric(data).unit;
  // With few rows the reach of contention grows too, so the margin needs only part of the widening.
  for (double& margin : margins) margin *= std::sqrt(widening) * z;
  for (const Part& part : data.parts()) {
    const Sampler& sampler = part.sampler();
    if (sampler.projection_unit.empty()) continue;  // Only cells have one.
    const double skew = kSkewShare * edgeworth_factor(z) * one_observation(sampler);
    for (const int row : part.rows) margins[row] += skew;
    for (const int cell : sampler.thin) margins[part.rows[cell]] += sampler.estimate[cell];
  }
  return margins;
}

Mask cell_rows(const Resampler& data) {
  Mask is_cell(data.b().size(), 0);
  for (const Part& part : data.parts()) {
    if (part.sampler().projection_unit.empty()) continue;
    for (const int row : part.rows) is_cell[row] = 1;
  }
  return is_cell;
}

/// The most of an entry that its rows' margins could hide; infinite if none has a margin. Its cells
/// must all hold that much more at once, so their shares of their margins add up in squares.
double hidden_amount(const SparseVector& column, const Vector& margin, const Mask& is_cell) {
  double amount = kInfinity;
  double cell_squares = 0.0;
  for (const auto& [row, coefficient] : column) {
    if (margin[row] == 0.0) continue;
    amount = std::min(amount, margin[row] / std::abs(coefficient));
    if (is_cell[row]) cell_squares += std::pow(coefficient / margin[row], 2);
  }
  return cell_squares > 0.0 ? std::min(amount, 1.0 / std::sqrt(cell_squares)) : amount;
}

/// The rows that are zero in every observation of a sample, and have no margin of their own.
Mask silent_rows(const Resampler& data, const Vector& margins) {
  Mask silent(margins.size(), 0);
  for (const Part& part : data.parts()) {
    if (std::isinf(part.sampler().observations)) continue;
    for (const int row : part.rows)
      silent[row] = static_cast<char>(margins[row] == 0.0 && data.b()[row] == 0.0);
  }
  return silent;
}

/// No replicate moves a silent row, so none tells which entries would serve it. Under each dual,
/// this marks the first to enter if the row rose, and the first if it fell.
Mask first_to_serve(const ObservedProgram& observed, const std::vector<Vector>& duals,
                    const Vector& plug_in, const Mask& silent) {
  const Model& model = observed.model;
  Mask marked(model.variables(), 0);
  if (!any(silent)) return marked;
  struct Offer {
    double price = kInfinity;
    int variable = -1;
  };
  // By row, sign and dual.
  std::vector<std::vector<Offer>> best(2 * silent.size());
  SparseVector column;
  const auto is_silent = [&](const Entry& entry) { return silent[entry.index] != 0; };
  for (int j = 0; j < length(marked); ++j) {
    model.column(j, column);
    if (plug_in[j] == model.upper(j)) continue;
    if (std::count_if(column.begin(), column.end(), is_silent) != 1) continue;
    const auto [row, coefficient] = *std::find_if(column.begin(), column.end(), is_silent);
    std::vector<Offer>& offers = best[2 * row + (coefficient > 0.0 ? 1 : 0)];
    offers.resize(duals.size());
    for (int k = 0; k < length(duals); ++k) {
      const double price = (model.cost[j] - dot(column, duals[k].data())) / std::abs(coefficient);
      if (price < offers[k].price) offers[k] = {price, j};
    }
  }
  for (const std::vector<Offer>& offers : best) {
    for (const Offer& offer : offers) {
      if (offer.variable >= 0) marked[offer.variable] = 1;
    }
  }
  return marked;
}

}  // namespace

Vector entries_in_contention(const ObservedProgram& observed, const std::vector<Vector>& duals,
                             const Vector& plug_in, const std::vector<int>& unidentified,
                             double tail) {
  const Model& model = observed.model;
  const double widening = small_sample_factor(observed.data.observations(), tail);
  const Vector margin = row_margins(observed.data, normal_critical_value(tail), widening);
  const Mask serves = first_to_serve(observed, duals, plug_in, silent_rows(observed.data, margin));
  const Mask is_cell = cell_rows(observed.data);
  const double reach = kContention * widening;

  Vector result(model.variables(), 0.0);
  SparseVector column;
  for (int j = 0; j < length(result); ++j) {
    model.column(j, column);
    double amount = hidden_amount(column, margin, is_cell);
    bool meets_empty_cell = false;
    double terms = std::abs(model.cost[j]);
    for (const auto& [row, coefficient] : column) {
      meets_empty_cell =
          meets_empty_cell || (margin[row] > 0.0 && observed.data.sigma()[row] == 0.0);
      terms += std::abs(coefficient * observed.dual[row]);
    }
    if (std::isinf(amount)) continue;
    if (serves[j]) {
      result[j] = amount;
      continue;
    }
    const double price = dot(column, observed.dual.data());
    double squares = 0.0;
    for (const Vector& dual : duals) squares += std::pow(dot(column, dual.data()) - price, 2);
    const double spread = std::sqrt(squares / length(duals));
    const double rounding = kTiedCost * terms;
    const double gap = std::abs(model.cost[j] - price) - rounding;
    if (gap > kFringe * reach * spread) continue;
    if (gap > reach * spread) amount *= std::pow(reach * spread / gap, 2);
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
