#pragma once

#include <memory>

#include "solver/simplex/sparse_lu.hpp"

namespace debiaslp::detail {

/// The basic columns B of a matrix that ends with −I, and their inverse in product form.
/// Copies share the LU factors, so a copy is cheap.
class FactoredBasis {
 public:
  explicit FactoredBasis(const SparseMatrix& a) : a_(&a) {}

  /// See SparseLu. It changes the rows of the basic variables.
  void factor(const std::vector<int>& candidates, double least_pivot, Context& context);
  /// Exchanges the variable of `row`. `column` is B⁻¹ times the entering one's.
  void replace(int row, int entering, const Vector& column);

  const std::vector<int>& variables() const { return variables_; }
  int variable(int row) const { return variables_[row]; }
  bool contains(int variable) const { return is_basic_[variable] != 0; }
  int updates() const { return update_count_; }
  /// The updates have cost more by now than new factors would.
  bool is_due() const;
  /// The numbers that one solve reads.
  double size() const { return lu_->inverse.size() + updates_.size(); }

  void solve(Vector& x) const;
  void solve_transposed(Vector& x) const;
  /// B⁻¹ times one column of the matrix.
  void solve_column(int variable, Vector& x) const;
  /// One row of B⁻¹.
  void solve_row(int row, Vector& x) const;
  /// One step of iterative refinement for each of the two.
  void refine_column(int variable, Vector& x) const;
  void refine_row(int row, Vector& x) const;

 private:
  const SparseMatrix* a_;
  std::vector<int> variables_;
  Mask is_basic_;
  std::shared_ptr<const SparseLu> lu_;
  EtaFile updates_;
  int update_count_ = 0;
  double update_work_ = 0.0;
  SparseVector entries_;
};

}  // namespace debiaslp::detail
