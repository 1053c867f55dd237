#pragma once

#include "newton/graph.hpp"
#include "solver/smoothing.hpp"

namespace debiaslp::detail {

/// The inactive arcs of a nearly complete graph, under the exp or the log penalty.
///
/// An arc's slope is its reduced cost over the cost scale. The table holds 1 / slope at a reference
/// λ, and 0 where there is no inactive arc, so a pass needs no index and no test. Under exp a node
/// needs only the sum of the logarithms of its slopes, which is one logarithm of their product.
/// An arc that is out of order may repeat another, as after two nodes are merged. It is a stray,
/// and is kept beside the table.
class ArcPanels {
 public:
  static bool suits(const Graph& graph, const Penalty& penalty);

  /// The table is undefined until every block is set. Blocks may be set at the same time.
  void reset(const Graph& graph, bool is_log);
  /// The slopes of one block at the reference; infinite for an arc that is left out.
  void set_block(int block, const double* slope);
  /// Leaves out the k-th arc of a run. Returns its 1 / slope.
  double remove(const Run& run, int k);

  /// Moves λ to the reference plus `shift` times the cost scale. Returns the least ratio of a slope
  /// to its value at the reference, or 0 if the ratios are too large to multiply.
  /// `change` is A u under log, and the change in A u since the reference under exp. `weight` is
  /// each node's total of du / slope. With `rebases` that λ becomes the reference, and if it is
  /// outside, the table is undefined.
  double follow(const Vector& shift, bool rebases, Vector& change, Vector& weight,
                Context& context);
  /// out = A diag(du / slope) Aᵀ v, at the last shift.
  void multiply(const Vector& v, Vector& out, Context& context);

 private:
  /// A panel's sums, kept apart so that threads do not change the rounding.
  struct Sums {
    Buffer tails;
    Buffer heads;
  };

  struct Stray {
    int tail;
    int head;
    double inverse_slope;  // at the reference
    double weight;         // du / slope, at the last shift
  };

  double follow_strays(const Vector& shift, bool rebases, Vector& change, Vector& weight);
  int panels() const { return (heads_ + kPanelHeads - 1) / kPanelHeads; }
  int width(int index) const { return std::min(kPanelHeads, heads_ - index * kPanelHeads); }
  double* start(int index) { return table_.data() + std::ptrdiff_t{index} * kPanelHeads * tails_; }
  template <class Visit>
  void sweep(Context& context, const Visit& visit);
  double* entry(int tail, int head) {
    const int index = head / kPanelHeads;
    return start(index) + std::ptrdiff_t{tail} * width(index) + head % kPanelHeads;
  }
  Panel panel(int index);
  PanelSums clear_sums(int which, int index);
  void collect(int which, double tail_sign, double head_sign, Vector& out) const;
  void pad(const Vector& by_node, Sums& out) const;

  const Graph* graph_ = nullptr;
  bool is_log_ = false;
  int tails_ = 0;  // padded to an even number
  int heads_ = 0;  // padded to whole strips
  Buffer table_;
  std::vector<Stray> strays_;
  std::vector<int> first_stray_;  // of each run, or −1
  Sums shift_;
  Sums v_;
  std::vector<Sums> sums_[2];
  Vector least_;
};

}  // namespace debiaslp::detail
