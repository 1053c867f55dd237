#pragma once

#include <functional>
#include <optional>

#include "problem/certificate.hpp"
#include "problem/general/standard_program.hpp"
#include "problem/solutions.hpp"

namespace debiaslp::detail {

/// The check of a general program's penalized solution, in the user's rows and variables.
class PenalizedCheck {
 public:
  /// The scaled `columns` give each distance to a limit with the digits that a difference would
  /// lose. They are checked against x.
  PenalizedCheck(const StandardProgram& program, const Face& face, const Smoothing& smoothing,
                 const PenalizedSolution& solution, View<double> b, const Vector& columns);

  /// The dual one is infinite if the solution needs something that the program left out.
  const Residuals& residuals() const { return residuals_; }
  /// The selection with what it needs; empty if it needs nothing.
  std::optional<Selection>& needed() { return needed_; }

 private:
  /// The penalty's slope at a distance from a limit, both in the user's units. `scale` is the
  /// program's own unit for that distance.
  double slope(double distance, double scale) const;
  double column_slope(int column) const;
  bool is_forced(int column) const;
  void check_left_out(double distance, double scale, const std::function<void(Selection&)>& add);
  void check_row(int row, double limit, double activity, double terms);
  void check_variable(int j);

  const StandardProgram& program_;
  const Face& face_;
  const Smoothing& smoothing_;
  const PenalizedSolution& solution_;
  const Vector& columns_;
  double least_terms_;  // scaled
  Residuals residuals_;
  std::optional<Selection> needed_;
};

}  // namespace debiaslp::detail
