#pragma once

#include <cstddef>

// The hot loops, compiled once per instruction set and reached through one table. Only plain data
// crosses this boundary, so that no inline function is shared between instruction sets.
namespace debiaslp::detail {

/// Arcs from `tail` to the `length` consecutive nodes from `head`; the first has index `first`.
struct Run {
  int tail;
  int head;
  int length;
  int first;
};

/// Dense matrices are stored in strips of 8 rows: entry (i, j) is at
/// data[(i / 8) * stride + 8 * j + i % 8].
inline constexpr int kStrip = 8;
inline int strips_for(int rows) { return (rows + kStrip - 1) / kStrip; }
struct Strips {
  double* data;
  std::ptrdiff_t stride;
  int count;
};

/// Consecutive values of a column that go to some lanes of one strip of another: lane k gets the
/// value at row + k.
struct Segment {
  int strip;  // from the start of the other column
  int row;
  int first_lane;
  int end_lane;
};
/// The column of a supernode's products that goes to `slot`. Its first segment holds its diagonal.
struct ColumnUpdate {
  int slot;
  int first_segment;
  int end_segment;
};

/// The Laplacian of a small transport, whose arcs join every tail to every head in order. Tails are
/// eliminated first, and each pivot is the sum of the weights that its node has left.
inline constexpr int kSmallSide = 16;
struct SmallFactor {
  /// Of a tail's weight, the share that goes to each head.
  alignas(64) double tail_share[kSmallSide][kSmallSide];
  /// Of a load at each head, the share that has reached head k when that is eliminated.
  double reach[kSmallSide][kSmallSide];
  /// One over each pivot, or 0 for a grounded node.
  double tail_inverse[kSmallSide];
  double head_inverse[kSmallSide];
  int tails;
  int heads;
};

/// One block of the barrier method's variables; solver/iterate.hpp explains them.
struct Block {
  double* s;
  double* z;
  double* y;
  double* w;
  double* inverse_s;
  double* d;
  double* t;
  double* dz;
  int size;
};

/// What a regularized block adds to that.
struct Proximal {
  double rho;
  double* residual;  // c − Aᵀλ − s
  double* damping;   // 1 / (1 + ρ D)
};

struct PointSummary {
  double gap = 0.0;         // Σ z s
  double largest_x = 0.0;   // max |z + y|
  double off_centre = 0.0;  // max |z s − floor|
};

struct StepSummary {
  double primal_limit = 0.0;  // 1 / the longest step that keeps z positive
  double dual_limit = 0.0;    // the same for s
  double primal_gap = 0.0;    // Σ dz s
  double dual_gap = 0.0;      // Σ z ds
  double cross_gap = 0.0;     // Σ dz ds
};

/// One block of a penalized solution, to be checked.
struct Stationarity {
  const double* cost;
  const double* x;
  const double* slope;       // the penalty's, at x
  const char* is_penalized;  // null if all are
  double cost_scale;
  double floor;
};

/// The arcs from an even number of tails to a few whole strips of heads, row after row.
/// solver/network/arc_panels.hpp explains them.
struct Panel {
  double* inverse_slope;
  const double* tail_shift;
  const double* head_shift;
  int tails;
  int heads;
  bool is_log;
};
/// A product of this many ratios stays within range, and the heads' sums in the first-level cache.
inline constexpr int kPanelHeads = 128;

struct PanelSums {
  double* tails;
  double* heads;
};

/// For 8 series, sums of whole numbers: the leading digits of value · scale and of its square.
/// inference/bootstrap/moments.hpp explains them.
struct alignas(64) DigitSums {
  double scale[kStrip];
  double values[2][kStrip];
  double squares[3][kStrip];
};
inline constexpr double kDigitBase = 0x1p30;

struct Kernels {
  const char* name;

  // Elementwise, and not in place. Outputs must be 64-byte aligned for results not to depend on
  // their address.
  void (*log)(const double* in, int count, double* out);
  void (*exp)(const double* in, int count, double* out);
  double (*dot)(const double* a, const double* b, int count);
  /// sum[i] += a[i] b[i]
  void (*add_products)(const double* a, const double* b, int count, double* sum);

  // Networks. Values are indexed from runs[0].first.
  void (*gather)(const Run* runs, int count, const double* potential, double* out);
  void (*scatter)(const Run* runs, int count, const double* flow, double* balance);
  /// d = scale · numerator / denominator, and each arc's d is added to the totals of both its ends.
  void (*weigh)(const Run* runs, int count, double scale, const double* numerator,
                const double* denominator, double* d, double* total);
  /// out += A diag(d) Aᵀ v
  void (*diffuse)(const Run* runs, int count, const double* d, const double* v, double* out);
  /// min over k of cost[k] + potential[k]
  double (*cheapest)(const double* cost, const double* potential, int count);
  /// Lowers head_least[k] and tail_least[k % groups] to cost[k] + potential[k] − own, where
  /// `groups` is a multiple of 8.
  void (*lower_minima)(const double* cost, const double* potential, double own, int count,
                       int groups, double* tail_least, double* head_least);
  /// Lists the k where that is at most tail_limit or head_limit[k], and returns their number.
  int (*find_below)(const double* cost, const double* potential, double own,
                    const double* head_limit, double tail_limit, int count, int* found);

  // Dense algebra; see linalg/dense_cholesky.hpp.
  /// c(i, j) += Σ a(i, k) a(j, k) over columns k of [k0, k1), for the strips [i0, i1) of rows and
  /// [j0, j1) of columns that reach the lower triangle.
  void (*rank_update)(Strips c, Strips a, int i0, int i1, int j0, int j1, int k0, int k1);
  /// Eliminates the first columns of one strip. A null `least_pivot` selects the Laplacian rule.
  void (*eliminate)(Strips l, int strip, int columns, const double* least_pivot,
                    double* inverse_root);
  /// Both substitutions, for a square factor of this size. The padding of x must be zero.
  void (*substitute)(Strips l, int size, const double* inverse_root, double* x);
  /// y += a x and y = aᵀ x, for the first `columns` (a multiple of 8) columns of a.
  void (*multiply)(Strips a, int columns, const double* x, double* y);
  void (*multiply_transposed)(Strips a, int columns, const double* x, double* y);
  /// Sets the top of one column of a to weight / √(Σ weight), and returns 1 / √(Σ weight).
  double (*set_column)(Strips a, int column, const double* weight, int count);

  // Small transports, as Constraints has them.
  void (*factor_small)(SmallFactor* factor, const double* d);
  void (*solve_small)(const SmallFactor* factor, double* rhs);
  void (*gather_small)(int tails, int heads, const double* potential, double* out);
  void (*scatter_small)(int tails, int heads, const double* flow, double* balance);

  // Supernodes of `width` columns; see linalg/sparse_cholesky.hpp.
  /// rank_update for a last strip that has fewer than 8 columns, from all the columns before it.
  void (*update_last_columns)(Strips l, int strip, int columns);
  /// The 8 columns of l lᵀ that belong to one strip, from that strip down. Each column of `out`
  /// has a place for every row of l.
  void (*gram_columns)(Strips l, int strip, int width, double* out);
  /// Adds the rows from j on of each column j in [first, end). Those columns are `stride` apart,
  /// and a strip's worth of values may be read on either side of them.
  void (*add_columns)(const double* products, std::ptrdiff_t stride, int first, int end,
                      const ColumnUpdate* columns, const Segment* segments, double* storage);
  /// Both solve for the supernode's own `x` in place. `below` has a place for every row of l. From
  /// `width` on, the first sets it to what x adds to those rows, and the second reads their x.
  void (*solve_lower)(Strips l, int width, const double* inverse_root, double* x, double* below);
  void (*solve_upper)(Strips l, int width, const double* inverse_root, double* x, double* below);

  // The barrier method; see solver/iterate.hpp.
  void (*advance)(Block v, double primal_step, double dual_step, double slope_scale, double* slope,
                  double* x);
  void (*complete_point)(Block v, double r, double floor, double least_gap, double* x,
                         PointSummary* summary);
  void (*predict)(Block v, const double* minus_ds, double floor, StepSummary* summary);
  void (*correct)(Block v, const double* minus_ds, double target, double weight,
                  StepSummary* summary);
  /// Turns Aᵀλ in `proximal.residual` into the residual, damps v.d, and turns x into its part of
  /// the right-hand side.
  void (*regularize)(Block v, Proximal proximal, const double* cost, double* x, double* centring);
  /// Turns a = Aᵀdλ into −ds.
  void (*to_minus_ds)(Block v, Proximal proximal, double target, double weight, double* a);
  /// slope = scale · (cost − price). Positive if every cost − price > share · (cost − old_price).
  double (*inactive_slopes)(const double* cost, const double* price, const double* old_price,
                            int count, double share, double scale, double* slope);

  /// Adds x to the nodes' outflows and |x| to their sizes. Returns the largest error of a
  /// penalized arc's reduced cost, relative to its terms. NaN in x shows in the sums.
  double (*check_arcs)(const Run* runs, int count, Stationarity arcs, const double* potential,
                       double* outflow, double* size);

  void (*reciprocals)(const double* in, int count, double* out);
  /// Adds to the sums of both ends of each arc: to `flow` 1 / slope under log, or the logarithm of
  /// the slope's ratio to the reference's, and to `weight` du / slope. Returns the least ratio, or
  /// 0 after an overflow. With `rebases`, the panel gets each new 1 / slope.
  double (*follow_panel)(Panel panel, bool rebases, PanelSums flow, PanelSums weight);
  /// Adds du / slope times (tail_v − head_v) to the sums of both ends.
  void (*diffuse_panel)(Panel panel, const double* tail_v, const double* head_v, PanelSums out);

  // The replicates' values of `strips` times 8 series.
  /// Each strip has a tail of the least values, and then one of the least negated ones. A tail is
  /// `depth` ascending rows, of which the last is kept apart: most values meet no other.
  void (*insert_sorted)(const double* values, int strips, int depth, double* last, double* tails);
  /// Stops before the first strip where some |value| · scale reaches 1, and returns its index.
  int (*add_digits)(const double* values, int strips, DigitSums* sums);
};

/// The table for this CPU.
const Kernels& kernels();

namespace baseline {
const Kernels& table();
}
namespace avx2 {
const Kernels& table();
}
namespace avx512 {
const Kernels& table();
}

}  // namespace debiaslp::detail
