#include "linalg/scaling.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCore>

namespace debiaslp::detail {
namespace {

// Each block has one free factor. This excess on the diagonal makes the system definite.
constexpr double kDiagonalExcess = 1e-13;
// Tight, because results must not depend on the user's units, and what is left here does.
constexpr double kScalingResidual = 1e-11;
// Any scaling is valid, so a long chain of rows may stop here unconverged.
constexpr int kScalingSteps = 2000;

}  // namespace

// The normal equations for the logarithms of the factors: rows first, then columns.
Scaling geometric_scaling(const SparseMatrix& a) {
  const int rows = a.rows();
  const int size = rows + a.columns();
  Eigen::VectorXd rhs = Eigen::VectorXd::Zero(size);
  Eigen::VectorXd count = Eigen::VectorXd::Zero(size);
  for (int j = 0; j < a.columns(); ++j) {
    for (const Entry& entry : a.column(j)) {
      const double logarithm = std::log(std::abs(entry.value));
      for (const int node : {entry.index, rows + j}) {
        rhs[node] -= logarithm;
        count[node] += 1.0;
      }
    }
  }
  Eigen::SparseMatrix<double> upper(size, size);
  upper.reserve(static_cast<Eigen::Index>(a.nonzeros()) + size);
  for (int node = 0; node < size; ++node) {
    upper.startVec(node);
    if (node >= rows) {
      for (const Entry& entry : a.column(node - rows)) upper.insertBack(entry.index, node) = 1.0;
    }
    upper.insertBack(node, node) = std::max(count[node], 1.0) * (1.0 + kDiagonalExcess);
  }
  upper.finalize();
  Eigen::ConjugateGradient<Eigen::SparseMatrix<double>, Eigen::Upper> solver(upper);
  solver.setTolerance(kScalingResidual).setMaxIterations(kScalingSteps);
  const Eigen::VectorXd logarithm = solver.solve(rhs);

  Scaling scaling;
  for (int node = 0; node < size; ++node) {
    (node < rows ? scaling.row : scaling.column).push_back(std::exp(logarithm[node]));
  }
  return scaling;
}

}  // namespace debiaslp::detail
