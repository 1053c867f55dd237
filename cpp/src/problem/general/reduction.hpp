#pragma once

#include <cstdint>
#include <optional>

#include "linalg/row_elimination.hpp"
#include "newton/matrix_constraints.hpp"

namespace debiaslp::detail {

/// Single precision in b must not make a dependent row contradict the others.
inline constexpr double kConsistent = 5e-7;

enum class Role : std::uint8_t { kNonNegative, kFree, kZero };

/// Ax = b without its free variables, its variables fixed at zero and its dependent rows.
class Reduction {
 public:
  Reduction(const SparseMatrix& a, std::vector<Role> roles, Context& context);

  const AnalysedMatrix& matrix() const { return *matrix_; }
  const std::vector<Role>& roles() const { return roles_; }
  /// The original index of each remaining column.
  const std::vector<int>& columns() const { return columns_; }
  /// Free variables that the constraints do not determine; they are set to 0.
  const std::vector<int>& undetermined() const { return undetermined_; }
  /// The direction in which an undetermined variable can move.
  Vector undetermined_direction(int column) const;

  /// The cost of every original column, once the free ones are substituted.
  Vector substituted_cost(Vector cost, Vector* pivot_duals = nullptr) const;
  Vector reduce_rhs(Vector b) const;
  /// A dependent row that contradicts the others at this b, or −1.
  int contradicted_row(Vector b) const;
  const std::vector<int>& dependent_rows() const { return dependent_; }
  /// The combination of original rows that shows a row to be dependent.
  Vector dependence(int row) const;

  Vector lift(View<double> x, Vector b) const;
  /// With an empty `cost`, this lifts a combination of rows.
  Vector lift_dual(View<double> dual, const Vector& cost) const;

 private:
  struct Pivot {
    int row;
    int column;
    SparseVector entries;
  };

  void substitute_back(const Vector& b, Vector& x) const;

  int original_rows_;
  std::vector<Role> roles_;
  std::vector<int> rows_;
  std::vector<int> columns_;
  std::vector<int> dependent_;
  std::vector<int> undetermined_;
  std::vector<Pivot> pivots_;
  std::vector<RowOperation> substitutions_;
  std::vector<RowOperation> rank_test_;
  std::unique_ptr<AnalysedMatrix> matrix_;
};

}  // namespace debiaslp::detail
