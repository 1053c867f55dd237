#include "fixtures.hpp"
#include "newton/matrix_constraints.hpp"

namespace normal_equations_test {

using namespace dl::detail;

/// `dense` full columns, then a slack for each row, an empty column and some short ones.
dl::Triplets program_matrix(int rows, int dense, int short_columns) {
  std::mt19937 random(rows);
  dl::Triplets a;
  a.rows = rows;
  const auto add = [&](int row) {
    a.row.push_back(row);
    a.column.push_back(a.columns);
    a.value.push_back((random() % 2 == 0 ? 1.0 : -1.0) * (0.5 + random() % 1000 / 1000.0));
  };
  for (; a.columns < dense; ++a.columns) {
    for (int i = 0; i < rows; ++i) add(i);
  }
  for (int i = 0; i < rows; ++i, ++a.columns) add(i);
  ++a.columns;
  for (int j = 0; j < short_columns; ++j, ++a.columns) {
    for (int k = 0; k < 2 + j % 4; ++k) add(static_cast<int>(random() % rows));
  }
  return a;
}

/// The error of solving A D Aᵀ y = b for a chosen y, with products taken from the triplets.
double solution_error(const dl::Triplets& a, const AnalysedMatrix& analysed, const Vector& d,
                      Context& context) {
  Vector y(a.rows);
  for (int i = 0; i < a.rows; ++i) y[i] = std::cos(i);
  Vector x(a.columns, 0.0);
  for (int e = 0; e < length(a.value); ++e) x[a.column[e]] += a.value[e] * y[a.row[e]];
  MatrixConstraints constraints(analysed);
  Vector product(a.columns, kInf);
  constraints.gather_all(y.data(), product.data());
  CHECK(distance(product, x) < 1e-11);

  for (int j = 0; j < a.columns; ++j) x[j] *= d[j];
  Vector b(a.rows, 0.0);
  for (int e = 0; e < length(a.value); ++e) b[a.row[e]] += a.value[e] * x[a.column[e]];
  product.assign(a.rows, kInf);
  constraints.multiply(x.data(), product.data());
  CHECK(distance(product, b) < 1e-11);

  constraints.factor(d.data(), context);
  constraints.solve(b.data());
  return distance(b, y);
}

TEST_CASE("The normal equations are solved for dense and sparse matrices", "[linalg]") {
  const dl::Control control;
  Context context(control);
  const int rows = GENERATE(6, 50, 301);
  const dl::Triplets a = program_matrix(rows, 0, 2 * rows);
  const AnalysedMatrix analysed(SparseMatrix(a), context);
  REQUIRE(analysed.pattern.has_value() == (rows > 6));
  if (analysed.pattern) CHECK(analysed.pattern->dense_columns.empty());
  Vector d(a.columns);
  for (int j = 0; j < a.columns; ++j) d[j] = 0.5 + j % 3;
  CHECK(solution_error(a, analysed, d, context) < 1e-12);
}

TEST_CASE("Dense columns stay out of the factor, even where the rest is singular", "[linalg]") {
  const dl::Control control;
  Context context(control);
  const int rows = 600;
  const int dense = 5;
  const int short_columns = GENERATE(0, 100);
  const dl::Triplets a = program_matrix(rows, dense, short_columns);
  const AnalysedMatrix analysed(SparseMatrix(a), context);
  CHECK(analysed.pattern->dense_columns == std::vector<int>{0, 1, 2, 3, 4});
  CHECK(analysed.pattern->order->storage < 10 * rows);

  // As at a vertex: the dense columns are basic, in place of some slacks. Woodbury's formula
  // would lose every digit here.
  const double nonbasic = GENERATE(1.0, 1e-18, 0.0);
  CAPTURE(short_columns, nonbasic);
  Vector d(a.columns, 1.0);
  for (int k = 0; k < dense; ++k) d[dense + 97 * k] = nonbasic;
  CHECK(solution_error(a, analysed, d, context) < 1e-8);
}

}  // namespace normal_equations_test
