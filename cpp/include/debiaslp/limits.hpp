#pragma once

#include <cstddef>

/// Input past these sizes raises InputError before the memory is allocated.
namespace debiaslp::limits {

/// Variables, constraints, or non-zeros of a matrix.
inline constexpr std::size_t kSize = 25'000'000;
/// Entries of a Cholesky factor, dense or sparse.
inline constexpr std::size_t kFactorEntries = 200'000'000;
inline constexpr std::size_t kResamples = 4'000'000;
/// Numbers held for one result: tails of replicates, functionals' replicates, a dense M*.
inline constexpr std::size_t kStoredNumbers = 1'000'000'000;
/// The order p of a Wasserstein distance. Higher powers spread the costs too far to solve exactly.
inline constexpr double kDistanceOrder = 8.0;

}  // namespace debiaslp::limits
