#pragma once

#include <atomic>

#include "linalg/scaling.hpp"
#include "newton/graph.hpp"
#include "problem/general/equations.hpp"
#include "problem/model.hpp"
#include "solver/simplex/simplex.hpp"

namespace debiaslp::detail {

/// A general program as the user gave it: first the rows a·x ≤ b, then the rows a·x = b.
class GeneralModel final : public Model {
 public:
  GeneralModel(View<double> c, const Triplets& a, int inequality_rows, View<double> lower,
               View<double> upper);
  ~GeneralModel() override;
  GeneralModel(const GeneralModel&) = delete;
  GeneralModel& operator=(const GeneralModel&) = delete;

  std::shared_ptr<const Presolve> presolve(View<double> b, const Purpose& purpose,
                                           Context& context) const override;
  std::vector<SparseVector> balances(Context& context) const override;
  Vector balanced_rhs() const override;
  std::shared_ptr<Model> negated() const override;
  void column(int variable, SparseVector& out) const override {
    out.assign(matrix.column(variable).begin(), matrix.column(variable).end());
  }
  bool is_inequality(int row) const override { return row < inequalities_; }
  int inequalities() const { return inequalities_; }
  double lower(int variable) const override { return all.lower[variable]; }
  double upper(int variable) const override { return all.upper[variable]; }

  /// The first few are kept for later calls.
  std::shared_ptr<const Equations> equations(const Selection& selection, Context& context) const;

  int row_block(int row) const { return blocks.label[row]; }
  int column_block(int variable) const { return blocks.label[constraints + variable]; }

  SparseMatrix matrix;
  /// Every row and bound.
  Selection all;
  /// Of `matrix`, which it leaves as it is.
  Scaling scaling;
  /// Blocks that share no row or column: labels of the rows, then of the columns.
  Components blocks;

  /// The program for the simplex method. Its factors are powers of two, so it is the user's to the
  /// last bit. Each block's costs are divided by its `cost_unit`.
  BoundedProgram bounded;
  Scaling exact_scaling;
  Vector cost_unit;

 private:
  void read_bounds(View<double> lower, View<double> upper);
  void build_bounded_program();

  int inequalities_;
  // Set without a lock, so that a fork cannot inherit one that is held.
  mutable std::atomic<const std::shared_ptr<const Equations>*> kept_[2]{nullptr, nullptr};
};

inline double nearest_power_of_two(double value) {
  return std::ldexp(1.0, static_cast<int>(std::lround(std::log2(value))));
}

}  // namespace debiaslp::detail
