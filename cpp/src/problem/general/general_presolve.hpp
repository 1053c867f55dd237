#pragma once

#include "problem/general/general_model.hpp"

namespace debiaslp::detail {

/// A reduction with the cost and the penalty's units for its columns.
struct Face {
  std::shared_ptr<const Reduction> reduction;
  Vector cost;
  Vector unit;
  double typical_cost = 1.0;
};

/// A general program in units that suit one b. For a penalized solve it also has an interior:
/// variables forced to zero are dropped, and those on a ray of constant cost are made free.
class GeneralPresolve final : public Presolve {
 public:
  GeneralPresolve(const GeneralModel& model, View<double> b, const Purpose& purpose,
                  Context& context);

  std::unique_ptr<Backend> backend() const override;
  std::vector<int> unbounded_variables() const override;
  Vector row_scale() const override;
  Vector column_scale() const override;

  /// For a model that was made for this program alone.
  void keep_alive(std::shared_ptr<const GeneralModel> model) { owned_ = std::move(model); }

  const GeneralModel& model() const override { return model_; }
  const Face& base_face() const { return base_face_; }
  double typical_x() const { return typical_x_; }

  /// The scaled right-hand side. Without `absolute`, for a change in b.
  Vector rhs(View<double> b, bool absolute) const;
  /// The face with an interior at this right-hand side. Throws if it is infeasible.
  Face face_for(const Vector& rhs, Context& context) const;
  void require_consistent(const Vector& rhs) const;
  /// Throws InfeasibleError or UnboundedError if either is why a solve failed.
  void explain_failure(const Vector& rhs, Context& context) const;

  /// From scaled columns. With `absolute`, first moves along the ray to the bounds.
  void to_user(Vector columns, bool absolute, Vector& x) const;
  /// Moves x along the ray until the variables on it are within their bounds.
  void restore_unpenalized(Vector& x) const;
  void dual_to_user(const Face& face, View<double> standard_dual, Vector& dual) const;

 private:
  void choose_units(View<double> b, View<double> sigma);
  Face make_face(std::shared_ptr<const Reduction> reduction) const;
  Mask forced_columns(const Vector& rhs, Context& context) const;
  std::vector<int> moving_variables(const Vector& columns) const;
  [[noreturn]] void fail(const Vector& row_weights, const char* cause) const;

  std::shared_ptr<const GeneralModel> owned_;
  const GeneralModel& model_;
  bool own_units_;
  Scaling scaling_;
  Vector cost_;
  double typical_x_ = 1.0;
  Vector ray_;  // empty unless penalized
  Face base_face_;
};

}  // namespace debiaslp::detail
