#include "problem/general/interior.hpp"

#include "newton/matrix_constraints.hpp"
#include "solver/barrier.hpp"

namespace debiaslp::detail {

// Minimizes ‖b − Ax‖₁. The method ends inside the optimal face, so with the most positive entries.
Mask forced_to_zero(const SparseMatrix& a, const Vector& b, double typical_x, Context& context) {
  SparseMatrix elastic = a;
  for (int i = 0; i < a.rows(); ++i) {
    for (const double sign : {1.0, -1.0}) elastic.append_column(SparseVector{{i, sign}});
  }
  Vector cost(a.columns(), 0.0);
  cost.resize(elastic.columns(), 1.0);
  const AnalysedMatrix analysed(std::move(elastic), context);
  MatrixConstraints constraints(analysed);
  StandardForm form;
  form.a = &constraints;
  form.cost = cost;
  form.b = b;
  form.typical_x = typical_x;
  BarrierSolver solver;
  solver.solve(form, {}, nullptr, context);

  const Mask support = solver.support();
  Mask forced(a.columns());
  for (int j = 0; j < a.columns(); ++j) forced[j] = static_cast<char>(!support[j]);
  return forced;
}

// The cone {d, t ≥ 0 : Ad = 0, c·d + t = 0}.
Vector widest_free_ray(const SparseMatrix& a, const Vector& cost, Context& context) {
  Vector ray(a.columns(), 0.0);
  if (std::all_of(cost.begin(), cost.end(), [](double c) { return c > 0.0; })) return ray;
  Vector sizes;
  for (const double c : cost) {
    if (c != 0.0) sizes.push_back(std::abs(c));
  }
  const double typical = median(sizes, 1.0);
  SparseMatrix cone(a.rows() + 1);
  for (int j = 0; j < a.columns(); ++j) {
    SparseVector column(a.column(j).begin(), a.column(j).end());
    if (cost[j] != 0.0) column.push_back({a.rows(), cost[j] / typical});
    cone.append_column(column);
  }
  cone.append_column(SparseVector{{a.rows(), 1.0}});
  const AnalysedMatrix analysed(std::move(cone), context);
  MatrixConstraints constraints(analysed);
  const Vector zeros(std::max(constraints.rows(), constraints.columns()), 0.0);
  StandardForm form;
  form.a = &constraints;
  form.cost = {zeros.data(), static_cast<std::size_t>(constraints.columns())};
  form.b = {zeros.data(), static_cast<std::size_t>(constraints.rows())};
  BarrierSolver solver;
  solver.solve(form, {}, nullptr, context);

  const Mask support = solver.support();
  for (int j = 0; j < a.columns(); ++j) ray[j] = support[j] ? solver.x()[j] : 0.0;
  return ray;
}

}  // namespace debiaslp::detail
