#include "problem/model.hpp"

#include "kernels/kernels.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {

double Model::value(View<double> x) const {
  return kernels().dot(cost.data(), x.data(), variables());
}

void Model::require_switchable(int row, const char* name) const {
  if (is_inequality(row) && !is_network()) return;
  throw InputError(text(name, " holds an infinite value at row ", row,
                        ", but only a row of A_ub can be switched off. Replace it with a finite "
                        "number."),
                   {row});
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
