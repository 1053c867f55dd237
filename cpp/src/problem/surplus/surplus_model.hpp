#pragma once

#include "problem/model.hpp"

namespace debiaslp::detail {

/// A transport in which one side may keep some of its mass. It is solved as a balanced transport
/// with a dummy cell on the other side, which takes the rest at no cost.
class SurplusModel final : public Model {
 public:
  SurplusModel(std::shared_ptr<const Model> with_dummy, int sources, int targets, Surplus side);

  std::shared_ptr<const Presolve> presolve(View<double> b, const Purpose& purpose,
                                           Context& context) const override;
  std::vector<SparseVector> balances(Context& /*context*/) const override { return {}; }
  std::shared_ptr<Model> negated() const override;
  void complete_dual(View<double> b, View<double> scope, Vector& dual) const override;
  void column(int variable, SparseVector& out) const override;
  bool is_inequality(int row) const override { return (row < sources_) == sources_keep_; }
  Polyhedron feasible_set() const override;
  double lower(int /*variable*/) const override { return 0.0; }
  double upper(int variable) const override { return balanced->upper(balanced_variable(variable)); }

  int balanced_variable(int j) const { return sources_keep_ ? j + j / targets_ : j; }
  int balanced_row(int row) const { return row < dummy ? row : row + 1; }
  /// Both leave out the dummy's.
  std::vector<int> own_variables(const std::vector<int>& balanced_variables) const;
  std::vector<int> own_rows(const std::vector<int>& balanced_rows) const;

  /// `rows` with one more entry, the dummy's.
  Vector with_dummy(View<double> rows, double value) const;
  void without_dummy(const Vector& balanced_x, Vector& x) const;
  /// The dual in which the dummy's is zero, so that mass left over has no price.
  void own_dual(const Vector& balanced_dual, Vector& dual) const;
  /// What the keeping side has more than the other.
  double excess(View<double> b) const;

  const std::shared_ptr<const Model> balanced;
  const int dummy;

 private:
  int sources_;
  int targets_;
  bool sources_keep_;
};

std::shared_ptr<const Model> surplus_model(View<double> cost, int sources, int targets,
                                           Surplus side);

}  // namespace debiaslp::detail
