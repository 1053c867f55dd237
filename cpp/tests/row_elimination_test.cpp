#include "linalg/row_elimination.hpp"

#include "fixtures.hpp"

namespace row_elimination_test {

using namespace dl::detail;

using Rows = std::vector<Vector>;

/// `rank` rows in echelon form, then combinations of them; shuffled, and in units far apart.
Rows rows_of_rank(int rank, int count, int columns, unsigned seed) {
  std::mt19937 random(seed);
  Rows rows(count, Vector(columns, 0.0));
  for (int i = 0; i < rank; ++i) {
    rows[i][i] = 2.0;
    for (int k = 0; k < 3; ++k) rows[i][i + 1 + random() % (columns - i - 1)] = 0.1 * (1 + k);
  }
  for (int i = rank; i < count; ++i) {
    for (int k = 0; k < 3; ++k) {
      const Vector& other = rows[random() % rank];
      for (int j = 0; j < columns; ++j) rows[i][j] += 0.7 * (1 + k) * other[j];
    }
  }
  for (int i = 0; i < count; ++i) {
    const double unit = std::pow(10.0, i % 9 - 4);
    for (double& value : rows[i]) value *= unit;
  }
  std::shuffle(rows.begin(), rows.end(), random);
  return rows;
}

RowElimination elimination_of(const Rows& rows) {
  std::vector<SparseVector> sparse(rows.size());
  for (int i = 0; i < length(rows); ++i) {
    for (int j = 0; j < length(rows[i]); ++j) {
      if (rows[i][j] != 0.0) sparse[i].push_back({j, rows[i][j]});
    }
  }
  return {sparse, length(rows.front())};
}

Rows replayed(Rows rows, const std::vector<RowOperation>& operations) {
  for (const RowOperation& step : operations) {
    for (int j = 0; j < length(rows.front()); ++j) {
      rows[step.target][j] -= step.factor * rows[step.source][j];
    }
  }
  return rows;
}

TEST_CASE("Row elimination finds a known rank, and shows each dependence", "[linalg]") {
  const dl::Control control;
  Context context(control);
  const int extra = GENERATE(0, 1, 12);
  const Rows rows = rows_of_rank(25, 25 + extra, 40, GENERATE(1U, 2U, 3U));
  RowElimination elimination = elimination_of(rows);
  const std::vector<int> dependent = elimination.find_dependent_rows(context);
  CHECK(length(dependent) == extra);
  const Rows reduced = replayed(rows, elimination.take_operations());
  for (const int i : dependent) CHECK(max_abs(reduced[i]) < 1e-11 * max_abs(rows[i]));
}

TEST_CASE("A row that differs from another in the seventh digit is independent", "[linalg]") {
  const dl::Control control;
  Context context(control);
  CHECK(elimination_of({{1, 2, 3}, {1, 2, 3.000001}}).find_dependent_rows(context).empty());
  CHECK(elimination_of({{1, 2, 3}, {0.1, 0.2, 0.3}}).find_dependent_rows(context).size() == 1);
}

TEST_CASE("Eliminating a column leaves it in one row, and avoids a tiny pivot", "[linalg]") {
  const Rows rows{{1e-8, 1, 0, 0}, {2, 1, 1, 0}, {4, 0, 3, 0}, {0, 5, 1, 0}};
  RowElimination elimination = elimination_of(rows);
  CHECK(elimination.eliminate_column(3) == -1);
  CHECK(elimination.eliminate_column(0) == 2);
  CHECK(!elimination.is_active(2));
  const Rows expected{{0, 1, -0.75e-8, 0}, {0, 1, -0.5, 0}, rows[2], rows[3]};
  const Rows reduced = replayed(rows, elimination.take_operations());
  for (int i = 0; i < 4; ++i) {
    CHECK(distance(reduced[i], expected[i]) < 1e-20);
    for (int j = 0; j < 4; ++j) CHECK(entry_at(elimination.row(i), j) == Approx(expected[i][j]));
  }
}

}  // namespace row_elimination_test
