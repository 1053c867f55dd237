#include "inference/intervals/split_bound.hpp"

#include "inference/intervals/critical_values.hpp"

namespace debiaslp::detail {

double split_bound(const ObservedProgram& observed, DrawSolver& solver, double tail,
                   Context& context) {
  // Half of the data have twice the variance.
  const double errors = std::sqrt(2.0) * normal_critical_value(tail) *
                        small_sample_factor(observed.data.observations(), tail);
  Vector halves[2];
  draw_halves(observed.data, Random(kSplitSeed, 0), halves[0], halves[1]);
  double sum = 0.0;
  for (const int fitted : {0, 1}) {
    Vector b = halves[fitted];
    solver.solve_plain(b, context);
    const PlainSolution& plain = solver.work.plain(context);
    const Vector dual = observed.complete_dual(b, plain.dual);
    sum += plain.value - errors * linear_error(observed.data, dual).standard_error;
    for (int i = 0; i < length(b); ++i) sum += dual[i] * (halves[1 - fitted][i] - b[i]);
  }
  return sum / 2;
}

}  // namespace debiaslp::detail
