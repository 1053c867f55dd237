#pragma once

#include <optional>

#include "linalg/sparse_cholesky.hpp"
#include "newton/graph.hpp"

namespace debiaslp::detail {

/// Outflow − inflow on a graph, whose A D Aᵀ is a Laplacian.
class NetworkConstraints final : public Constraints {
 public:
  /// The graph must stay unchanged until the next call. Memory is reused between graphs.
  /// `order`, if given, is that of sparse_order(graph).
  void attach(const Graph& graph, std::shared_ptr<const EliminationOrder> order = nullptr);

  /// What a graph's factorization can share between threads; null if it is dense.
  static std::shared_ptr<const EliminationOrder> sparse_order(const Graph& graph, Context& context,
                                                              const OrderProposal& proposal = {});

  int rows() const override { return graph_->nodes(); }
  int columns() const override { return graph_->arcs(); }
  void gather(int block, const double* dual, double* out) const override;
  void scatter(int block, const double* x, double* rows) const override;
  void factor(const double* d, Context& context) override;
  void solve(double* rhs) override;

  enum class Layout : std::uint8_t { kSmallTransport, kBipartite, kDense, kSparse };
  static Layout layout_of(const Graph& graph);

 private:
  void allocate(Context& context);
  void factor_bipartite(const double* d, Context& context);
  void factor_dense(const double* d, Context& context);

  const Graph* graph_ = nullptr;
  Layout layout_ = Layout::kDense;
  bool allocated_ = false;
  DenseCholesky dense_;
  Buffer padded_;

  std::unique_ptr<SmallFactor> small_;

  // Bipartite: the tails are eliminated first, which leaves the Gram matrix of `coupling_`.
  StripMatrix coupling_;
  Buffer tail_scale_;
  Buffer tail_work_;

  // Sparse.
  std::shared_ptr<const EliminationOrder> order_;
  std::optional<SparseCholesky> sparse_;
};

}  // namespace debiaslp::detail
