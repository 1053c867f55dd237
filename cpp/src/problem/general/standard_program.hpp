#pragma once

#include "problem/general/general_model.hpp"
#include "solver/standard_form.hpp"

namespace debiaslp::detail {

/// A reduction with the cost and the penalty's units for its columns.
struct Face {
  std::shared_ptr<const Reduction> reduction;
  Vector cost;
  Vector unit;
  double typical_cost = 1.0;
};

/// Equations in units that suit one b, for the barrier method. For a penalized solve they also get
/// an interior: variables forced to zero are dropped, and those on a ray of constant cost are free.
class StandardProgram {
 public:
  StandardProgram(const GeneralModel& model, const Selection& selection, View<double> b,
                  const Purpose& purpose, Context& context);
  /// Another selection in the units of `base`, so that the penalty stays the same.
  StandardProgram(const StandardProgram& base, const Selection& selection, Context& context);

  const GeneralModel& model() const { return model_; }
  const Equations& equations() const { return *equations_; }
  /// Of the user's rows and variables, also of those that are left out.
  const Scaling& units() const { return units_; }
  /// A column's value in the user's units, for a scaled value of 1.
  double column_scale(int column) const { return scaling_.column[column]; }
  bool has_own_units() const { return own_units_; }
  double typical_x() const { return typical_x_; }

  /// The scaled right-hand side. Without `absolute`, for a change in b.
  Vector rhs(View<double> b, bool absolute) const;
  /// The face that drops nothing.
  Face whole_face() const { return make_face(equations_->reduction); }
  /// The face with an interior at this right-hand side, where `feasible` is a point in columns.
  Face face_for(const Vector& rhs, const Vector& feasible, Context& context) const;
  /// It borrows all three.
  StandardForm form(const Face& face, Constraints& constraints, const Vector& reduced_rhs) const;
  /// The variables that can grow without limit at no cost.
  std::vector<int> unbounded_variables() const;

  /// The scaled columns of a plain solution, where `slack` is exactly 0 in the rows that bind.
  Vector to_columns(const Vector& x, const Vector& slack) const;
  /// Moves scaled columns along the ray until those on it are within their bounds.
  void follow_ray(Vector& columns) const;
  /// Without `absolute`, for a change in x.
  void to_user(const Vector& columns, bool absolute, Vector& x) const;
  /// As follow_ray, in the user's variables.
  void restore_unpenalized(Vector& x) const;
  void dual_to_user(const Face& face, View<double> standard_dual, Vector& dual) const;

 private:
  void choose_units(View<double> b, View<double> sigma);
  void complete_units();
  void scale_costs();
  Face make_face(std::shared_ptr<const Reduction> reduction) const;

  const GeneralModel& model_;
  std::shared_ptr<const Equations> equations_;
  bool own_units_;
  Scaling scaling_;
  Scaling units_;
  Vector cost_;
  double typical_x_ = 1.0;
  Vector ray_;  // empty unless penalized
};

}  // namespace debiaslp::detail
