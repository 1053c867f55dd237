#include <Eigen/Eigenvalues>
#include <debiaslp/limits.hpp>

#include "sampling/rounding.hpp"
#include "sampling/sampler.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

[[noreturn]] void reject(const std::string& cause) {
  throw InputError(text("cov ", cause,
                        ". Pass a symmetric, positive semidefinite matrix, or "
                        "non-negative variances."));
}

// Relative to the largest, an eigenvalue that is the decomposition's own error.
constexpr double kEigenvalueNoise = 1e-13;

/// The symmetric root is unique, so the draws do not depend on the units of the entries. Rounding
/// may have moved the correlation (i, j) by error[i] · error[j]. The negative eigenvalues that this
/// explains become zero.
Eigen::MatrixXd symmetric_root(const Eigen::MatrixXd& correlation, const Eigen::VectorXd& error) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(correlation);
  const Eigen::ArrayXd values = solver.eigenvalues();
  if (solver.info() != Eigen::Success) reject("could not be decomposed");
  const double largest = values.maxCoeff();
  for (int j = 0; j < values.size() && values[j] < 0.0; ++j) {
    const double moved =
        std::pow(solver.eigenvectors().col(j).cwiseAbs().cwiseProduct(error).sum(), 2);
    if (-values[j] > kStoredPrecision * largest + moved) reject("has a negative eigenvalue");
  }
  const Eigen::VectorXd roots = (values > kEigenvalueNoise * largest).select(values, 0.0).sqrt();
  return solver.eigenvectors() * roots.asDiagonal() * solver.eigenvectors().transpose();
}

}  // namespace

SparseMatrix covariance_root(View<double> covariance, int size) {
  const auto side = static_cast<std::size_t>(size);
  const bool is_matrix = covariance.size() != side;
  if (is_matrix)
    require_length(covariance.size(), side * side, "cov", "a square matrix, or variances");
  require_within_limit(
      static_cast<double>(covariance.size()), limits::kSize, "cov",
      "Pass its independent blocks as separate parts, or the observations as Samples");
  require_finite(covariance, "cov");

  std::vector<int> noisy;
  Vector deviation(size);
  for (int i = 0; i < size; ++i) {
    const double variance = covariance[is_matrix ? i * (side + 1) : i];
    if (variance < 0.0) reject(text("has the negative variance ", variance, " at index ", i));
    deviation[i] = std::sqrt(variance);
    if (variance > 0.0) noisy.push_back(i);
  }
  const double step = is_matrix ? decimal_step(covariance) / 2 : 0.0;
  const double root_step = std::sqrt(step);
  bool correlated = false;
  for (std::size_t i = 0; is_matrix && i < side; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double entry = covariance[i * side + j];
      const double bound =
          std::hypot(deviation[i], root_step) * std::hypot(deviation[j], root_step);
      const double slack = kStoredPrecision * bound + step;
      if (std::abs(entry - covariance[j * side + i]) > slack + step) reject("is not symmetric");
      if (std::abs(entry) > bound + slack) reject("has a correlation above 1");
      correlated = correlated || entry != 0.0;
    }
  }

  SparseMatrix root(size);
  if (!correlated || noisy.empty()) {
    for (const int i : noisy) root.append_column(SparseVector{{i, deviation[i]}});
    return root;
  }
  const int rank = length(noisy);
  Eigen::MatrixXd correlation(rank, rank);
  Eigen::VectorXd error(rank);
  for (int j = 0; j < rank; ++j) {
    error[j] = root_step / deviation[noisy[j]];
    for (int i = 0; i < rank; ++i) {
      correlation(i, j) =
          covariance[noisy[j] * side + noisy[i]] / deviation[noisy[i]] / deviation[noisy[j]];
    }
  }
  const Eigen::MatrixXd factor = symmetric_root(correlation, error);
  SparseVector column(rank);
  for (int j = 0; j < rank; ++j) {
    for (int i = 0; i < rank; ++i) column[i] = {noisy[i], deviation[noisy[i]] * factor(i, j)};
    root.append_column(column);
  }
  return root;
}

}  // namespace debiaslp::detail
