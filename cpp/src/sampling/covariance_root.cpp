#include <Eigen/Eigenvalues>
#include <debiaslp/limits.hpp>

#include "sampling/sampler.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

constexpr double kRounding = 1e-5;  // allows a matrix that was held in single precision

[[noreturn]] void reject(const std::string& cause) {
  throw InputError(text("cov ", cause,
                        ". Pass a symmetric, positive semidefinite matrix, or "
                        "non-negative variances."));
}

/// The symmetric root is unique, so the draws do not depend on the units of the entries.
Eigen::MatrixXd symmetric_root(const Eigen::MatrixXd& correlation) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(correlation);
  const Eigen::ArrayXd values = solver.eigenvalues();
  if (solver.info() != Eigen::Success || values.minCoeff() < -kRounding * values.maxCoeff()) {
    reject("has a negative eigenvalue");
  }
  const double noise = std::max(1e-13 * values.maxCoeff(), -10.0 * values.minCoeff());
  const Eigen::VectorXd roots = (values > noise).select(values, 0.0).sqrt();
  return solver.eigenvectors() * roots.asDiagonal() * solver.eigenvectors().transpose();
}

}  // namespace

SparseMatrix covariance_root(View<double> covariance, int size) {
  const auto side = static_cast<std::size_t>(size);
  const bool is_matrix = covariance.size() != side;
  if (is_matrix)
    require_length(covariance.size(), side * side, "cov", "a square matrix, or variances");
  require_within_limit(static_cast<double>(covariance.size()), limits::kSize, "cov",
                       "Pass variances");
  require_finite(covariance, "cov");

  std::vector<int> noisy;
  Vector deviation(size);
  for (int i = 0; i < size; ++i) {
    const double variance = covariance[is_matrix ? i * (side + 1) : i];
    if (variance < 0.0) reject(text("has the negative variance ", variance, " at index ", i));
    deviation[i] = std::sqrt(variance);
    if (variance > 0.0) noisy.push_back(i);
  }
  bool correlated = false;
  for (std::size_t i = 0; is_matrix && i < side; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double entry = covariance[i * side + j];
      const double bound = deviation[i] * deviation[j];
      if (std::abs(entry - covariance[j * side + i]) > kRounding * bound)
        reject("is not symmetric");
      if (std::abs(entry) > (1.0 + kRounding) * bound) reject("has a correlation above 1");
      correlated = correlated || entry != 0.0;
    }
  }

  SparseMatrix root(size);
  if (!correlated) {
    for (const int i : noisy) root.append_column(SparseVector{{i, deviation[i]}});
    return root;
  }
  const int rank = length(noisy);
  Eigen::MatrixXd correlation(rank, rank);
  for (int j = 0; j < rank; ++j) {
    for (int i = 0; i < rank; ++i) {
      correlation(i, j) =
          covariance[noisy[j] * side + noisy[i]] / deviation[noisy[i]] / deviation[noisy[j]];
    }
  }
  const Eigen::MatrixXd factor = symmetric_root(correlation);
  SparseVector column(rank);
  for (int j = 0; j < rank; ++j) {
    for (int i = 0; i < rank; ++i) column[i] = {noisy[i], deviation[noisy[i]] * factor(i, j)};
    root.append_column(column);
  }
  return root;
}

}  // namespace debiaslp::detail
