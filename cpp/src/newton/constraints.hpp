#pragma once

#include "support/buffer.hpp"
#include "support/context.hpp"

namespace debiaslp::detail {

/// Columns are visited in blocks of this many, which fit the first-level cache.
inline constexpr int kBlock = 256;

inline int blocks_for(int columns) { return (columns + kBlock - 1) / kBlock; }

/// A constraint matrix A, as the solver sees it, with room for one factorization of A D Aᵀ.
class Constraints {
 public:
  virtual ~Constraints() = default;

  virtual int rows() const = 0;
  virtual int columns() const = 0;

  /// out = Aᵀ dual, for the columns of one block.
  virtual void gather(int block, const double* dual, double* out) const = 0;
  /// rows += A x, for the columns of one block; x starts at that block.
  virtual void scatter(int block, const double* x, double* rows) const = 0;

  /// Factors A diag(d) Aᵀ, which may be singular.
  virtual void factor(const double* d, Context& context) = 0;
  /// Overwrites a right-hand side in the range of that matrix with a solution.
  virtual void solve(double* rhs) = 0;

  /// Where solve() iterates, a first approximation.
  virtual void solve_inexactly(double* rhs) { solve(rhs); }

  /// Lowers each row's bound on the size of its terms to |A| |x|, where rows can differ much.
  virtual void bound_terms(const double* /*x*/, double* /*bound*/) const {}

  void gather_all(const double* dual, double* out) const {
    for (int block = 0; block < blocks_for(columns()); ++block, out += kBlock) {
      gather(block, dual, out);
    }
  }

  /// rows = A x
  void multiply(const double* x, double* out) const {
    std::fill_n(out, rows(), 0.0);
    for (int block = 0; block < blocks_for(columns()); ++block, x += kBlock) scatter(block, x, out);
  }
};

}  // namespace debiaslp::detail
