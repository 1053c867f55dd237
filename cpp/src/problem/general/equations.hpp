#pragma once

#include <atomic>

#include "linalg/scaling.hpp"
#include "newton/graph.hpp"
#include "problem/general/reduction.hpp"
#include "problem/general/selection.hpp"

namespace debiaslp::detail {

/// A selection of a general program as equations: the user's rows, then one row for each two-sided
/// bound; the user's variables, measured from a bound, then the slacks. A row that is left out, and
/// a fixed variable's column, are empty.
class Equations {
 public:
  /// `units` scales the user's rows and variables. If it is null, their entries decide.
  Equations(const GeneralModel& model, Selection selected, const Scaling* units, Context& context);
  ~Equations() { delete ray_.load(); }
  Equations(const Equations&) = delete;
  Equations& operator=(const Equations&) = delete;

  /// A direction of constant cost in which as many columns as possible grow. The plain program
  /// must be bounded. Computed at first need.
  const Vector& ray(Context& context) const;

  const Selection selection;
  /// x = origin + direction · (its column's unscaled value)
  Vector origin;
  Vector direction;
  /// Of each column, unscaled; 0 for a fixed variable.
  Vector cost;
  /// The column of each row's slack, and of each variable's distance to its other bound; or −1.
  std::vector<int> row_slack;
  std::vector<int> bound_slack;
  /// The unscaled right-hand side at b = 0.
  Vector shift;
  /// Already scaled by `scaling`.
  SparseMatrix matrix;
  Scaling scaling;
  /// Labels of the rows, then of the columns.
  Components blocks;
  std::shared_ptr<const Reduction> reduction;

 private:
  void add_variables(const GeneralModel& model, Context& context);
  void add_slacks(int inequalities);

  // Set without a lock, so that a fork cannot inherit one that is held.
  mutable std::atomic<const Vector*> ray_{nullptr};
};

/// Groups that share no row or column: labels of the rows, then of the columns.
Components independent_blocks(const SparseMatrix& a);

}  // namespace debiaslp::detail
