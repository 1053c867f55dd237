#pragma once

#include "linalg/sparse_matrix.hpp"
#include "support/context.hpp"

// Auxiliary programs that find where  min c·x, Ax = b, x ≥ 0  lacks an interior.
namespace debiaslp::detail {

struct Feasibility {
  bool feasible = true;
  /// If so: the variables that are zero at every feasible point.
  Mask forced;
  /// If not: a combination of rows that no x ≥ 0 can meet.
  Vector conflict;
};

Feasibility analyse_feasibility(const SparseMatrix& a, const Vector& b, double typical_x,
                                Context& context);

struct Recession {
  /// The cost falls along the ray. Otherwise it is constant, and no such ray has more variables.
  bool descends = false;
  /// d ≥ 0 with Ad = 0; all zero if there is none.
  Vector ray;
};

Recession analyse_recession(const SparseMatrix& a, const Vector& cost, Context& context);

}  // namespace debiaslp::detail
