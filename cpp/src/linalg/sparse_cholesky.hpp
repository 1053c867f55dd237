#pragma once

#include <memory>

#include "linalg/dense_cholesky.hpp"
#include "linalg/elimination_order.hpp"

namespace debiaslp::detail {

/// Supernodal Cholesky factorization M = L Lᵀ, with DenseCholesky's pivot rules and signs. Each
/// group of columns is factored, and then adds its products to the later ones.
class SparseCholesky {
 public:
  explicit SparseCholesky(std::shared_ptr<const EliminationOrder> order);

  const EliminationOrder& order() const { return *order_; }
  /// Returns the storage, set to zero. The caller adds the entries of −M at the order's slots.
  double* clear(Context& context);
  /// By the diagonal rule.
  void factor(Context& context);

  /// Names the two nodes of each edge of a Laplacian.
  void set_edges(View<std::pair<int, int>> ends);
  /// By the Laplacian rule, from a weight for each of those edges. It needs no clear().
  void factor_laplacian(const double* weight, Context& context);

  /// In place, indexed by node. Skipped pivots give zeros.
  void solve(double* x);

  /// x ← L⁻¹ x and x ← L⁻ᵀ x, indexed by position.
  void solve_lower(double* x);
  void solve_upper(double* x);
  /// Gives the skipped pivots the value 1, which makes L invertible, and returns their positions.
  std::vector<int> replace_skipped_pivots();

 private:
  struct Edge {
    int slot;
    int index;
  };

  Strips strips_of(int group);
  void clear_singles();
  template <bool kLaplacian, class Open, class Assemble>
  void factor_stages(const Open& open, const Assemble& assemble, Context& context);
  template <bool kLaplacian>
  const int* factor_single(int j, const int* pair_slot);
  void fetch_beside(int group, int distance);
  void update_later_groups(int group, Context& context);

  std::shared_ptr<const EliminationOrder> order_;
  Buffer storage_;
  // Those in the single columns, and then those in each supernode.
  std::vector<Edge> edges_;
  std::vector<int> edge_start_;
  Vector inverse_root_;
  Vector least_pivot_;
  Vector ordered_;
  Buffer local_;  // kStrip columns of the tallest supernode, and a margin at each end
};

}  // namespace debiaslp::detail
