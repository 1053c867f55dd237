// Compiled once per instruction set, each time with its own DEBIASLP_ISA and Eigen namespace.
#include "kernels/barrier_kernels.hpp"
#include "kernels/dense_kernels.hpp"
#include "kernels/vector_kernels.hpp"

namespace debiaslp::detail::DEBIASLP_ISA {

const Kernels& table() {
  static constexpr Kernels kTable{DEBIASLP_ISA_NAME,
                                  log_each,
                                  exp_each,
                                  dot,
                                  gather,
                                  scatter,
                                  weigh,
                                  diffuse,
                                  cheapest,
                                  rank_update,
                                  eliminate_from<0>,
                                  substitute,
                                  multiply,
                                  multiply_transposed,
                                  set_column,
                                  advance,
                                  complete_point,
                                  predict,
                                  correct,
                                  inactive_slopes};
  return kTable;
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
