#include "support/checks.hpp"

#include <algorithm>
#include <cmath>
#include <debiaslp/limits.hpp>

namespace debiaslp {
namespace detail {

std::string listing(const std::vector<int>& indices) {
  const std::size_t shown = std::min<std::size_t>(indices.size(), 8);
  std::string result;
  for (std::size_t i = 0; i < shown; ++i) {
    result += (i > 0 ? ", " : "") + std::to_string(indices[i]);
  }
  if (shown < indices.size()) result += text(" and ", indices.size() - shown, " more");
  return result;
}

void require_finite(View<double> values, const char* name) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::abs(values[i]) <= kLargestInput) continue;
    if (std::isfinite(values[i])) {
      throw InputError(text(name, " holds ", values[i], " at flat index ", i,
                            ", past the limit of 1e100. Express it in a larger unit."));
    }
    throw InputError(text(name, " holds ", std::isnan(values[i]) ? "NaN" : "an infinite value",
                          " at flat index ", i, ". Replace it with a finite number."));
  }
}

void require_length(std::size_t actual, std::size_t expected, const char* name,
                    const char* reason) {
  if (actual != expected) {
    throw InputError(
        text(name, " has ", actual, " values, but needs ", expected, ". Pass ", reason, "."));
  }
}

void require_within_limit(double size, std::size_t limit, const char* what, const char* remedy) {
  if (size > static_cast<double>(limit)) {
    throw InputError(
        text(what, " would hold ", size, " entries, past the limit of ", limit, ". ", remedy, "."));
  }
}

void require_valid(const Triplets& matrix, const char* name) {
  if (matrix.rows < 0 || matrix.columns < 0) {
    throw InputError(text(name, " has a negative size. Pass its numbers of rows and columns."));
  }
  const auto largest =
      std::max<std::size_t>(matrix.value.size(), std::max(matrix.rows, matrix.columns));
  require_within_limit(static_cast<double>(largest), limits::kSize, name, "Pass a smaller one");
  require_length(matrix.row.size(), matrix.value.size(), name, "one row index a value");
  require_length(matrix.column.size(), matrix.value.size(), name, "one column index a value");
  require_finite(matrix.value, name);
  for (std::size_t e = 0; e < matrix.value.size(); ++e) {
    if (matrix.row[e] < 0 || matrix.row[e] >= matrix.rows || matrix.column[e] < 0 ||
        matrix.column[e] >= matrix.columns) {
      throw InputError(text(name, " has an entry at (", matrix.row[e], ", ", matrix.column[e],
                            "), outside its shape (", matrix.rows, ", ", matrix.columns,
                            "). Count indices from 0."));
    }
  }
}

}  // namespace detail

Triplets Triplets::from_dense(View<double> matrix, int rows, int columns) {
  detail::require_length(matrix.size(),
                         static_cast<std::size_t>(std::max(rows, 0)) * std::max(columns, 0),
                         "matrix", "rows × columns values");
  const auto nonzeros =
      std::count_if(matrix.begin(), matrix.end(), [](double v) { return v != 0; });
  detail::require_within_limit(static_cast<double>(nonzeros), limits::kSize, "matrix",
                               "Pass a smaller one");
  Triplets result{rows, columns, {}, {}, {}};
  for (std::size_t e = 0; e < matrix.size(); ++e) {
    if (matrix[e] == 0.0) continue;
    result.row.push_back(static_cast<int>(e / columns));
    result.column.push_back(static_cast<int>(e % columns));
    result.value.push_back(matrix[e]);
  }
  return result;
}

}  // namespace debiaslp
