#include "newton/normal_equations.hpp"

#include <debiaslp/limits.hpp>

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// Rough costs in cycles, for one factorization and its solves: of a multiply-add in the dense
// kernels and of one in sparse loops, and of a row of one factor of the product form.
constexpr double kKernelCycles = 0.1;
constexpr double kLoopCycles = 2.0;
constexpr double kProductRowCycles = 50.0;
// One plain Cholesky factor is the more accurate, so columns are set aside only for a clear gain.
constexpr double kLeastGain = 3.0;
// Each is at most about a millisecond of work.
constexpr int kPatternRowsPerCheck = 64;
constexpr double kPairsPerCheck = 1e6;

/// How many of the longest columns to set aside. A column of c entries that stays takes c² / 2
/// products to assemble, and makes a dense block that takes c³ / 6 to factor.
int count_dense_columns(const SparseMatrix& a, const std::vector<int>& longest_first) {
  const auto count = [&](int k) {
    return k < length(longest_first) ? static_cast<double>(a.column(longest_first[k]).size()) : 0.0;
  };
  double pairs = 0.0;
  for (int k = 0; k < length(longest_first); ++k) pairs += count(k) * count(k) / 2;
  const auto cycles = [&](int k) {
    const double set_aside = a.rows() * (kProductRowCycles + k) + kLoopCycles * pairs;
    return kKernelCycles * std::pow(count(k), 3) / 6 + kLoopCycles * pairs + k * set_aside;
  };
  double least = cycles(0) / kLeastGain;
  int best = 0;
  // The product form has two numbers for each row and column.
  const double most =
      std::min(1.0 * length(longest_first), 0.5 * limits::kFactorEntries / a.rows());
  for (int k = 1; k <= most; ++k) {
    pairs -= count(k - 1) * count(k - 1) / 2;
    if (cycles(k) >= least) continue;
    least = cycles(k);
    best = k;
  }
  return best;
}

/// The pattern of A Aᵀ.
Neighbours row_neighbours(const SparseMatrix& a, Context& context) {
  for (int j = 0; j < a.columns(); ++j) {
    require_within_limit(std::pow(length(a.column(j)), 2), limits::kFactorEntries,
                         "The Newton system of A", "Split its densest columns");
  }
  const SparseMatrix rows = a.transposed();
  Neighbours neighbours(a.rows());
  std::vector<int> seen(a.rows(), -1);
  std::vector<int> found(a.rows() + 1);
  double total = 0.0;
  for (int i = 0; i < a.rows(); ++i) {
    if (i % kPatternRowsPerCheck == 0) context.check();
    int count = 0;
    for (const Entry& column : rows.column(i)) {
      for (const Entry& other : a.column(column.index)) {
        found[count] = other.index;
        count += static_cast<int>(std::exchange(seen[other.index], i) != i);
      }
    }
    neighbours[i].assign(found.begin(), found.begin() + count);
    total += count;
    require_within_limit(total, limits::kFactorEntries, "The Newton system of A",
                         "Use fewer constraints");
  }
  return neighbours;
}

}  // namespace

NormalPattern::NormalPattern(const SparseMatrix& a, Context& context) {
  // In order of length, the assembly's loops are predictable.
  const std::vector<int> columns = a.longest_columns_first();
  const int dense = count_dense_columns(a, columns);
  dense_columns.assign(columns.begin(), columns.begin() + dense);
  SparseMatrix sparse(a.rows());
  for (int k = dense; k < length(columns); ++k) {
    sparse.append_column(a.column(columns[k]));
    sparse_columns.push_back({columns[k], length(a.column(columns[k]))});
  }
  order = std::make_shared<EliminationOrder>(row_neighbours(sparse, context), context);

  values.reserve(sparse.nonzeros());
  cliques.target.reserve(sparse.nonzeros());
  SparseVector entries;
  std::vector<int> positions;
  for (int k = 0; k < sparse.columns(); ++k) {
    if (k % kPatternRowsPerCheck == 0) context.check();
    entries.clear();
    for (const Entry& entry : sparse.column(k)) {
      entries.push_back({order->position[entry.index], entry.value});
    }
    std::sort(entries.begin(), entries.end(),
              [](const Entry& x, const Entry& y) { return x.index < y.index; });
    positions.clear();
    for (const Entry& entry : entries) {
      positions.push_back(entry.index);
      values.push_back(entry.value);
    }
    order->append_clique(positions, cliques);
  }
  cliques.offset.shrink_to_fit();
}

NormalEquations::NormalEquations(const SparseMatrix& a, const NormalPattern& pattern)
    : a_(a), pattern_(pattern), sparse_(pattern.order) {}

void NormalEquations::factor(const double* d, Context& context) {
  double* storage = sparse_.clear(context);
  int member = 0;
  double pairs = 0.0;
  for (const auto [index, count] : pattern_.sparse_columns) {
    pattern_.cliques.add_outer_product(member, count, pattern_.values.data() + member, -d[index],
                                       storage);
    member += count;
    pairs += count * count;
    if (pairs < kPairsPerCheck) continue;
    context.check();
    pairs = 0.0;
  }
  diagonal_.resize(pattern_.dense_columns.empty() ? 0 : a_.rows());
  for (int i = 0; i < length(diagonal_); ++i) diagonal_[i] = -storage[pattern_.order->diagonal[i]];
  sparse_.factor(context);
  if (!pattern_.dense_columns.empty()) add_dense_columns(d, context);
}

// The sparse part alone is often singular, so its skipped pivots are left for the product form.
void NormalEquations::add_dense_columns(const double* d, Context& context) {
  const std::vector<int> skipped = sparse_.replace_skipped_pivots();
  dense_.reset(a_.rows(), length(pattern_.dense_columns));
  for (int k = 0; k < length(pattern_.dense_columns); ++k) {
    context.check();
    const int j = pattern_.dense_columns[k];
    const double root = std::sqrt(d[j]);
    ordered_.assign(a_.rows(), 0.0);
    for (const Entry& entry : a_.column(j)) {
      const int i = pattern_.order->position[entry.index];
      ordered_[i] = root * entry.value;
      diagonal_[i] += ordered_[i] * ordered_[i];
    }
    sparse_.solve_lower(ordered_.data());
    for (int i = 0; i < a_.rows(); ++i) {
      if (ordered_[i] != 0.0) dense_(i, k) = ordered_[i];
    }
  }
  for (const int i : skipped) dense_.set_singular(i, kLeastPivot * diagonal_[i]);
  dense_.factor(context);
}

void NormalEquations::solve(double* rhs) {
  if (pattern_.dense_columns.empty()) {
    sparse_.solve(rhs);
    return;
  }
  const std::vector<int>& node = pattern_.order->node;
  for (int i = 0; i < length(node); ++i) ordered_[i] = rhs[node[i]];
  sparse_.solve_lower(ordered_.data());
  dense_.solve(ordered_.data());
  sparse_.solve_upper(ordered_.data());
  for (int i = 0; i < length(node); ++i) rhs[node[i]] = ordered_[i];
}

}  // namespace debiaslp::detail
