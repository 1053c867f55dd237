#include "sampling/placement.hpp"

#include "support/checks.hpp"

namespace debiaslp {
namespace detail {

Vector Part::gather(const Vector& whole) const {
  Vector own(rows.size());
  for (int i = 0; i < length(rows); ++i) own[i] = whole[rows[i]];
  return own;
}

void Part::scatter(View<double> own, Vector& whole) const {
  for (int i = 0; i < length(rows); ++i) whole[rows[i]] = own[i];
}

SparseVector Part::placed(View<Entry> column) const {
  SparseVector result(column.begin(), column.end());
  for (Entry& entry : result) entry.index = rows[entry.index];
  const auto by_index = [](const Entry& a, const Entry& b) { return a.index < b.index; };
  if (!data.rows().empty()) std::sort(result.begin(), result.end(), by_index);
  return result;
}

std::vector<Part> place_parts(Dataset data, int size) {
  std::size_t total = 0;
  for (const Data& part : data) total += part.estimate().size();
  require_length(total, size, "data", "parts that concatenate to one value for each constraint");
  Mask taken(size, 0);
  for (const Data& part : data) {
    for (const int row : part.rows()) {
      if (row < 0 || row >= size || std::exchange(taken[row], 1)) {
        throw InputError(text("data names the row ", row,
                              " twice, or b has no such row. Pass each ", "of the rows 0 to ",
                              size - 1, " in one part."));
      }
    }
  }
  std::vector<Part> parts;
  int next = 0;
  for (Data& part : data) {
    std::vector<int> rows = part.rows();
    rows.reserve(part.estimate().size());
    for (; rows.size() < part.estimate().size(); ++next) {
      if (!taken[next]) rows.push_back(next);
    }
    parts.push_back({std::move(part), std::move(rows)});
  }
  return parts;
}

}  // namespace detail

Data Data::at(View<int> rows) const {
  detail::require_length(rows.size(), estimate().size(), "rows", "one row of b for each value");
  Data placed = *this;
  placed.rows_.assign(rows.begin(), rows.end());
  return placed;
}

}  // namespace debiaslp
