#pragma once

#include "support/buffer.hpp"

namespace debiaslp::detail {

class GeneralModel;

/// The rows and bounds that a standard form holds. An idle bound is infinite here, and a variable
/// of prohibitive cost is fixed.
struct Selection {
  Mask rows;
  Vector lower;
  Vector upper;

  bool is_fixed(int variable) const { return lower[variable] == upper[variable]; }
  bool operator==(const Selection& other) const {
    return rows == other.rows && lower == other.lower && upper == other.upper;
  }
};

/// Tells which limits and costs are idle, by the sizes of one plain solution.
class Idleness {
 public:
  /// `sigma` may be empty.
  Idleness(const GeneralModel& model, View<double> b, View<double> sigma, const Vector& x,
           const Vector& dual);

  /// Without what is idle at that solution.
  const Selection& selection() const { return selection_; }
  /// Adds what the plain solution at another b comes near or uses. False if that is nothing.
  bool widen(View<double> b, const Vector& x, Selection& selection) const;

 private:
  void measure_sizes(View<double> b, View<double> sigma, const Vector& x, const Vector& slack);
  void fix_prohibitive(const Vector& x, const Vector& dual);
  bool is_in_a_row(int variable, const Selection& selection) const;
  /// In multiples of the block's size.
  double row_distance(int row, double slack) const;
  double bound_distance(int variable, double room) const;

  const GeneralModel& model_;
  Vector size_;  // of each block's x, scaled
  Selection selection_;
};

/// b − Ax
Vector slacks(const GeneralModel& model, View<double> b, const Vector& x);

}  // namespace debiaslp::detail
