#pragma once

#include "linalg/sparse_matrix.hpp"
#include "support/context.hpp"

// Auxiliary programs that find where  min c·x, Ax = b, x ≥ 0  lacks an interior.
namespace debiaslp::detail {

/// The variables that are zero at every feasible point. There must be one.
Mask forced_to_zero(const SparseMatrix& a, const Vector& b, double typical_x, Context& context);

/// d ≥ 0 with Ad = 0 and c·d = 0, with the most positive entries. The program must be bounded.
Vector widest_free_ray(const SparseMatrix& a, const Vector& cost, Context& context);

}  // namespace debiaslp::detail
