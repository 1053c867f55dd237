#pragma once

#include "problem/certificate.hpp"
#include "problem/general/general_model.hpp"

// Checks of a general program's plain answers, in the user's rows and variables.
namespace debiaslp::detail {

/// A plain solution with what its check needs.
struct Vertex {
  Vector x;
  Vector dual;
  /// What rounding took from `dual`. Beside huge duals, small costs show only in this.
  Vector dual_error;
  /// b, but with dependent equations made to agree where they nearly did.
  Vector b;
  /// Exactly 0 in the rows that bind.
  Vector slack;
  /// A ray whose cost is only rounding was taken as free, so the costs count as rounded.
  bool has_rounded_costs = false;
};

/// The largest error of a row or a bound. `b` is the user's.
double primal_residual(const GeneralModel& model, View<double> b, const Vertex& vertex);
Residuals check_vertex(const GeneralModel& model, View<double> b, const Vertex& vertex);

/// Whether no x within its bounds meets this combination of the rows.
bool proves_infeasible(const GeneralModel& model, View<double> b, const Vector& weights);
/// Whether the cost falls along this direction, while no row or bound ever stops it.
bool proves_unbounded(const GeneralModel& model, View<double> b, const Vector& direction);

}  // namespace debiaslp::detail
