#include "problem/model.hpp"

#include "kernels/kernels.hpp"

namespace debiaslp::detail {

double Model::value(View<double> x) const {
  return kernels().dot(cost.data(), x.data(), variables());
}

Polyhedron Model::feasible_set() const {
  Polyhedron set{SparseMatrix(constraints), {}, {}};
  const auto add = [&set](const SparseVector& entries, double least, double most) {
    set.a.append_column(entries);
    set.lower.push_back(least);
    set.upper.push_back(most);
  };
  SparseVector entries;
  for (int j = 0; j < variables(); ++j) {
    if (lower(j) == 0.0 && upper(j) == 0.0) continue;
    column(j, entries);
    add(entries, lower(j), upper(j));
  }
  for (int row = 0; row < constraints; ++row) {
    if (is_inequality(row)) add({{row, 1.0}}, 0.0, kInfinity);
  }
  return set;
}

Vector negative(View<double> values) {
  Vector result(values.size());
  for (int i = 0; i < length(values); ++i) result[i] = 0.0 - values[i];
  return result;
}

}  // namespace debiaslp::detail
