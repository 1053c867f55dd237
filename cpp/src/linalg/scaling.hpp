#pragma once

#include "linalg/sparse_matrix.hpp"

namespace debiaslp::detail {

struct Scaling {
  Vector row;
  Vector column;
};

/// The factors that minimize Σ ln² |row_i a_ij column_j| (Curtis and Reid). The scaled matrix is
/// then the same whatever units the rows and columns came in.
Scaling geometric_scaling(const SparseMatrix& a);

}  // namespace debiaslp::detail
