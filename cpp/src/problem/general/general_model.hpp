#pragma once

#include <atomic>

#include "linalg/scaling.hpp"
#include "newton/graph.hpp"
#include "problem/general/interior.hpp"
#include "problem/general/reduction.hpp"
#include "problem/model.hpp"

namespace debiaslp::detail {

/// A general program as equations: the user's rows, then one row for each two-sided bound; the
/// user's variables, measured from a bound, then the slacks.
class GeneralModel final : public Model {
 public:
  GeneralModel(View<double> c, const Triplets& a, int inequalities, View<double> lower,
               View<double> upper);
  ~GeneralModel() override { delete recession_.load(); }
  GeneralModel(const GeneralModel&) = delete;
  GeneralModel& operator=(const GeneralModel&) = delete;

  std::shared_ptr<const Presolve> presolve(View<double> b, const Purpose& purpose,
                                           Context& context) const override;
  std::vector<SparseVector> balances(Context& context) const override;
  void column(int variable, SparseVector& out) const override {
    out.assign(columns_.column(variable).begin(), columns_.column(variable).end());
  }
  bool is_inequality(int row) const override { return row < inequalities_; }
  Vector balanced_rhs() const override;
  std::shared_ptr<Model> negated() const override;
  double lower(int variable) const override { return lower_[variable]; }
  double upper(int variable) const override { return upper_[variable]; }

  /// Its ray is in the columns of `matrix`. Computed at first need.
  const Recession& recession(Context& context) const;

  /// x = origin + direction · (its column's unscaled value)
  Vector origin;
  Vector direction;
  /// The unscaled right-hand side at b = 0.
  Vector shift;
  /// Already scaled by `scaling`.
  SparseMatrix matrix;
  Scaling scaling;
  /// Blocks that share no row or column: labels of the rows, then of the columns.
  Components blocks;
  std::shared_ptr<const Reduction> reduction;

 private:
  void read_bounds(View<double> lower, View<double> upper);

  bool open_distant_bounds(View<double> b, View<double> sigma, Vector& lower, Vector& upper) const;
  bool has_optimum_within_bounds(const GeneralModel& relaxed, View<double> b,
                                 Context& context) const;

  Triplets given_;
  SparseMatrix columns_;  // of given_
  int inequalities_;
  Vector lower_;
  Vector upper_;
  // Set without a lock, so that a fork cannot inherit one that is held.
  mutable std::atomic<const Recession*> recession_{nullptr};
};

}  // namespace debiaslp::detail
