#include "linalg/row_elimination.hpp"

#include <queue>

namespace debiaslp::detail {
namespace {

// A pivot is at least this share of the largest candidate, which bounds growth. It is not a round
// number, so that rounding does not decide between pivots in tidy matrices.
constexpr double kPivotShare = 0.1037;
// What is left of a difference below this share of its terms is rounding, and is dropped.
constexpr double kCancelled = 1e-13;
// A row is zero below this share of its largest term, which allows for rounding in many steps.
constexpr double kVanished = 1e-10;
// An entry that no other row has proves independence only if it is well above kVanished.
constexpr double kOwnEntry = 1e-6;

double largest_entry(const SparseVector& row) {
  double largest = 0.0;
  for (const Entry& entry : row) largest = std::max(largest, std::abs(entry.value));
  return largest;
}

}  // namespace

double entry_at(const SparseVector& vector, int index) {
  const auto found = std::lower_bound(vector.begin(), vector.end(), index,
                                      [](const Entry& entry, int i) { return entry.index < i; });
  return found != vector.end() && found->index == index ? found->value : 0.0;
}

RowElimination::RowElimination(std::vector<SparseVector> rows, int columns)
    : rows_(std::move(rows)), active_(rows_.size(), 1), rows_of_(columns), count_(columns, 0) {
  for (int i = 0; i < length(rows_); ++i) {
    magnitude_.push_back(largest_entry(rows_[i]));
    for (const Entry& entry : rows_[i]) {
      rows_of_[entry.index].push_back(i);
      ++count_[entry.index];
    }
  }
}

void RowElimination::retire(int index) {
  active_[index] = 0;
  for (const Entry& entry : rows_[index]) --count_[entry.index];
}

void RowElimination::subtract(int target, double factor, int source, int column) {
  merged_.clear();
  const SparseVector& row = rows_[target];
  auto own = row.begin();
  for (const Entry& entry : rows_[source]) {
    for (; own != row.end() && own->index < entry.index; ++own) merged_.push_back(*own);
    const double term = factor * entry.value;
    magnitude_[target] = std::max(magnitude_[target], std::abs(term));
    if (own == row.end() || own->index > entry.index) {
      merged_.push_back({entry.index, -term});
      rows_of_[entry.index].push_back(target);
      ++count_[entry.index];
    } else if (const double rest = (own++)->value - term;
               entry.index != column && std::abs(rest) > kCancelled * std::abs(term)) {
      merged_.push_back({entry.index, rest});
    } else {
      --count_[entry.index];
    }
  }
  merged_.insert(merged_.end(), own, row.end());
  rows_[target].swap(merged_);
  operations_.push_back({target, source, factor});
}

void RowElimination::pivot(int source, int column) {
  retire(source);
  const double head = entry_at(rows_[source], column);
  for (const int target : std::exchange(rows_of_[column], {})) {
    const double value = is_active(target) ? entry_at(rows_[target], column) : 0.0;
    if (value != 0.0) subtract(target, value / head, source, column);
  }
}

int RowElimination::eliminate_column(int column) {
  const auto size = [&](int i) {
    const double value = is_active(i) ? std::abs(entry_at(rows_[i], column)) : 0.0;
    return value > kVanished * magnitude_[i] ? value : 0.0;
  };
  double largest = 0.0;
  for (const int i : rows_of_[column]) largest = std::max(largest, size(i));
  int shortest = -1;
  for (const int i : rows_of_[column]) {
    if (size(i) > kPivotShare * largest &&
        (shortest < 0 || rows_[i].size() < rows_[shortest].size())) {
      shortest = i;
    }
  }
  if (shortest >= 0) pivot(shortest, column);
  return shortest;
}

// Such a row, one with a slack for instance, is independent of the others at no cost.
void RowElimination::retire_rows_with_own_column() {
  std::vector<int> lonely;
  for (int column = 0; column < length(count_); ++column) {
    if (count_[column] == 1) lonely.push_back(column);
  }
  while (!lonely.empty()) {
    const int column = lonely.back();
    lonely.pop_back();
    for (const int i : rows_of_[column]) {
      if (!is_active(i) || std::abs(entry_at(rows_[i], column)) <= kOwnEntry * magnitude_[i])
        continue;
      retire(i);
      for (const Entry& entry : rows_[i]) {
        if (count_[entry.index] == 1) lonely.push_back(entry.index);
      }
    }
  }
}

std::vector<int> RowElimination::find_dependent_rows(Context& context) {
  retire_rows_with_own_column();
  std::priority_queue<std::pair<int, int>> shortest_first;
  for (int i = 0; i < length(rows_); ++i) {
    if (is_active(i)) shortest_first.emplace(-length(rows_[i]), -i);
  }
  std::vector<int> dependent;
  while (!shortest_first.empty()) {
    const int queued_length = -shortest_first.top().first;
    const int i = -shortest_first.top().second;
    shortest_first.pop();
    if (length(rows_[i]) > queued_length) {
      shortest_first.emplace(-length(rows_[i]), -i);
      continue;
    }
    context.check();
    const double largest = largest_entry(rows_[i]);
    if (largest <= kVanished * magnitude_[i]) {
      retire(i);
      dependent.push_back(i);
      continue;
    }
    int column = -1;
    for (const Entry& entry : rows_[i]) {
      if (std::abs(entry.value) > kPivotShare * largest &&
          (column < 0 || count_[entry.index] < count_[column])) {
        column = entry.index;
      }
    }
    pivot(i, column);
  }
  return dependent;
}

}  // namespace debiaslp::detail
