// Compiled once per instruction set, each time with its own DEBIASLP_ISA and Eigen namespace.
#include "kernels/barrier_kernels.hpp"
#include "kernels/dense_kernels.hpp"
#include "kernels/panel_kernels.hpp"
#include "kernels/small_transport_kernels.hpp"
#include "kernels/supernode_kernels.hpp"
#include "kernels/tally_kernels.hpp"
#include "kernels/vector_kernels.hpp"

namespace debiaslp::detail::DEBIASLP_ISA {

const Kernels& table() {
  static constexpr Kernels kTable{DEBIASLP_ISA_NAME,
                                  log_each,
                                  exp_each,
                                  dot,
                                  add_products,
                                  gather,
                                  scatter,
                                  weigh,
                                  diffuse,
                                  cheapest,
                                  lower_minima,
                                  find_below,
                                  rank_update,
                                  eliminate_from<0>,
                                  substitute,
                                  multiply,
                                  multiply_transposed,
                                  set_column,
                                  factor_small,
                                  solve_small,
                                  gather_small,
                                  scatter_small,
                                  update_last_columns,
                                  gram_columns,
                                  add_columns,
                                  solve_lower,
                                  solve_upper,
                                  advance,
                                  complete_point,
                                  predict,
                                  correct,
                                  regularize,
                                  to_minus_ds,
                                  inactive_slopes,
                                  check_arcs,
                                  reciprocals,
                                  follow_panel,
                                  diffuse_panel,
                                  insert_sorted,
                                  add_digits};
  return kTable;
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
