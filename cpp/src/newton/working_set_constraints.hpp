#pragma once

#include "newton/star_mesh.hpp"

namespace debiaslp::detail {

/// The Laplacian of many weak arcs.
class WeakArcs {
 public:
  virtual ~WeakArcs() = default;
  virtual const Vector& diagonal() const = 0;
  virtual void multiply(const Vector& v, Vector& out, Context& context) = 0;
};

/// A few arcs of a dense network, whose Newton system also holds the weak rest.
///
/// In the factorization the centre of a star stands for that rest: joined to node i with its total
/// weight uᵢ there, it acts as a complete graph with weights uᵢ uⱼ / Σ u. Conjugate gradients make
/// up the difference.
class WorkingSetConstraints final : public Constraints {
 public:
  /// Each pair is (tail, head). `rest` must stay valid until the next call.
  void attach(int nodes, Edges arcs, WeakArcs& rest, Context& context);
  /// See StarMeshLaplacian::forget.
  void forget() { system_.forget(); }

  int rows() const override { return nodes_; }
  int columns() const override { return length(arcs_) - nodes_; }
  void gather(int block, const double* dual, double* out) const override;
  void scatter(int block, const double* x, double* rows) const override;
  void factor(const double* d, Context& context) override;
  void solve(double* rhs) override;
  void solve_inexactly(double* rhs) override;

 private:
  View<std::pair<int, int>> arcs_of(int block) const;
  /// (the rest's Laplacian − the star's) v
  void multiply_difference(const Vector& v, Vector& out);

  int nodes_ = 0;
  Edges arcs_;  // and then the star's
  WeakArcs* rest_ = nullptr;
  Context* context_ = nullptr;  // of the last factorization
  StarMeshLaplacian system_;
  Vector weight_;
  Vector padded_;
};

}  // namespace debiaslp::detail
