#include "solver/simplex/sparse_lu.hpp"

#include "solver/simplex/count_lists.hpp"

namespace debiaslp::detail {
namespace {

// A pivot's least share of its column: the usual trade between fill and growth.
constexpr double kPivotThreshold = 0.1;
// Rows and columns searched for a pivot once one is known. More find little less fill.
constexpr int kSearchedLines = 4;
// From this density and size on, indices cost more than the zeros that they skip.
constexpr double kDenseKernelShare = 0.4;
constexpr int kDenseKernelRows = 24;
// What is left of a difference below this share of its terms is rounding.
constexpr double kCancelledShare = 1e-15;

/// Gaussian elimination on the candidates, which are numbered 0, 1, … here.
class Elimination {
 public:
  Elimination(const SparseMatrix& a, const std::vector<int>& candidates, double least_pivot,
              SparseLu& lu)
      : candidates_(candidates),
        lu_(lu),
        active_(candidates.size()),
        upper_(candidates.size()),
        rows_(a.rows()),
        column_lists_(length(candidates), std::max(a.rows(), length(candidates))),
        row_lists_(a.rows(), std::max(a.rows(), length(candidates))),
        multiplier_(a.rows(), 0.0),
        seen_(a.rows(), 0),
        largest_(candidates.size(), 0.0),
        least_(candidates.size(), 0.0) {
    // Columns with one entry need no elimination, and their rows go straight into U.
    Mask placed(candidates.size(), 0);
    for (int j = 0; j < length(candidates); ++j) {
      const View<Entry> column = a.column(candidates[j]);
      if (column.size() != 1 || lu_.basis[column[0].index] >= 0) continue;
      record({column[0].index, j, column[0].value});
      placed[j] = 1;
    }
    for (int j = 0; j < length(candidates); ++j) {
      if (placed[j]) continue;
      active_[j].reserve(a.column(candidates[j]).size());
      for (const Entry& entry : a.column(candidates[j])) {
        least_[j] = std::max(least_[j], least_pivot * std::abs(entry.value));
        const bool is_active = lu_.basis[entry.index] < 0;
        (is_active ? active_ : upper_)[j].push_back(entry);
        if (is_active) rows_[entry.index].push_back(j);
      }
      entries_ += length(active_[j]);
    }
    for (int j = 0; j < length(candidates); ++j) relist(j);
    for (int i = 0; i < a.rows(); ++i) row_lists_.place(i, length(rows_[i]));
  }

  void run(Context& context) {
    while (entries_ > 0 && !is_dense()) {
      if (pivots_.size() % 64 == 0) context.check();
      const Pivot pivot = search();
      if (pivot.row < 0) break;
      eliminate(pivot);
    }
    if (entries_ > 0) finish_densely(context);
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      lu_.inverse.append(pivot->row, pivot->value, upper_[pivot->column]);
    }
  }

 private:
  struct Pivot {
    int row = -1;
    int column = -1;
    double value = 0.0;
  };

  void record(const Pivot& pivot) {
    lu_.basis[pivot.row] = candidates_[pivot.column];
    pivots_.push_back(pivot);
  }

  bool is_dense() const {
    const double rows = length(rows_) - length(pivots_);
    return rows >= kDenseKernelRows &&
           entries_ >= kDenseKernelShare * rows * (length(active_) - length(pivots_));
  }

  void unlink(int row, int column) {
    std::vector<int>& columns = rows_[row];
    *std::find(columns.begin(), columns.end(), column) = columns.back();
    columns.pop_back();
    row_lists_.place(row, length(columns));
    --entries_;
  }

  /// After a column changed. One that has become dependent is dropped.
  void relist(int j) {
    largest_[j] = 0.0;
    for (const Entry& entry : active_[j])
      largest_[j] = std::max(largest_[j], std::abs(entry.value));
    if (largest_[j] <= least_[j]) {
      for (const Entry& entry : std::exchange(active_[j], {})) unlink(entry.index, j);
    }
    column_lists_.place(j, length(active_[j]));
  }

  Pivot search() const {
    Pivot best;
    double least_fill = kInfinity;
    const auto consider = [&](int j, const Entry& entry) {
      if (std::abs(entry.value) < kPivotThreshold * largest_[j]) return;
      // The last term prefers the larger pivot among equals.
      const double fill = (length(active_[j]) - 1.0) * (length(rows_[entry.index]) - 1.0) -
                          0.5 * std::abs(entry.value) / largest_[j];
      if (fill < least_fill) best = {entry.index, j, entry.value};
      least_fill = std::min(least_fill, fill);
    };
    int searched = 0;
    const auto is_enough = [&](int count) {
      return best.row >= 0 &&
             (++searched >= kSearchedLines || least_fill <= (count - 1.0) * (count - 1.0));
    };
    for (int count = 1; count <= length(rows_); ++count) {
      for (int j = column_lists_.first(count); j >= 0; j = column_lists_.next(j)) {
        for (const Entry& entry : active_[j]) consider(j, entry);
        if (is_enough(count)) return best;
      }
      for (int i = row_lists_.first(count); i >= 0; i = row_lists_.next(i)) {
        for (const int j : rows_[i]) consider(j, *find(j, i));
        if (is_enough(count)) return best;
      }
    }
    return best;
  }

  SparseVector::const_iterator find(int column, int row) const {
    return std::find_if(active_[column].begin(), active_[column].end(),
                        [row](const Entry& entry) { return entry.index == row; });
  }

  void eliminate(const Pivot& pivot) {
    record(pivot);
    lower_.clear();
    for (const Entry& entry : std::exchange(active_[pivot.column], {})) {
      unlink(entry.index, pivot.column);
      if (entry.index == pivot.row) continue;
      multiplier_[entry.index] = entry.value / pivot.value;
      lower_.push_back({entry.index, multiplier_[entry.index]});
    }
    column_lists_.remove(pivot.column);
    row_lists_.remove(pivot.row);
    lu_.inverse.append(pivot.row, 1.0, lower_);
    for (const int j : std::exchange(rows_[pivot.row], {})) {
      SparseVector& column = active_[j];
      Entry& head = column[find(j, pivot.row) - column.begin()];
      upper_[j].push_back(head);
      head = column.back();
      column.pop_back();
      --entries_;
      if (!lower_.empty()) update(j, upper_[j].back().value);
      lu_.work += length(column);
      relist(j);
    }
    for (const Entry& entry : lower_) {
      multiplier_[entry.index] = 0.0;
      row_lists_.place(entry.index, length(rows_[entry.index]));
    }
  }

  /// column j −= head · lower_
  void update(int j, double head) {
    SparseVector& column = active_[j];
    int kept = 0;
    for (const Entry entry : column) {
      const double term = head * multiplier_[entry.index];
      seen_[entry.index] = static_cast<char>(multiplier_[entry.index] != 0.0);
      if (std::abs(entry.value - term) > kCancelledShare * std::abs(term)) {
        column[kept++] = {entry.index, entry.value - term};
      } else {
        unlink(entry.index, j);
      }
    }
    column.resize(kept);
    for (const Entry& entry : lower_) {
      if (std::exchange(seen_[entry.index], 0)) continue;
      column.push_back({entry.index, -head * entry.value});
      rows_[entry.index].push_back(j);
      ++entries_;
    }
  }

  /// Partial pivoting, one column at a time.
  void finish_densely(Context& context) {
    std::vector<int> row;
    std::vector<int> place(rows_.size());
    for (int i = 0; i < length(rows_); ++i) {
      place[i] = length(row);
      if (!rows_[i].empty()) row.push_back(i);
    }
    std::vector<Vector> lower;
    Vector column;
    for (int j = 0; j < length(active_) && lower.size() < row.size(); ++j) {
      if (active_[j].empty()) continue;
      context.check();
      column.assign(row.size(), 0.0);
      for (const Entry& entry : active_[j]) column[place[entry.index]] = entry.value;
      const int done = length(lower);
      for (int k = 0; k < done; ++k) {
        const double head = column[k];
        if (head == 0.0) continue;
        upper_[j].push_back({row[k], head});
        for (int i = k + 1; i < length(row); ++i) column[i] -= head * lower[k][i];
        lu_.work += 0.1 * (length(row) - k);
      }
      int best = done;
      for (int i = done; i < length(row); ++i) {
        if (std::abs(column[i]) > std::abs(column[best])) best = i;
      }
      if (std::abs(column[best]) <= least_[j]) continue;
      std::swap(place[row[done]], place[row[best]]);
      std::swap(row[done], row[best]);
      std::swap(column[done], column[best]);
      for (Vector& earlier : lower) std::swap(earlier[done], earlier[best]);
      record({row[done], j, column[done]});
      lower_.clear();
      for (int i = done + 1; i < length(row); ++i) {
        column[i] /= column[done];
        if (column[i] != 0.0) lower_.push_back({row[i], column[i]});
      }
      lu_.inverse.append(row[done], 1.0, lower_);
      lower.push_back(column);
    }
  }

  const std::vector<int>& candidates_;
  SparseLu& lu_;
  std::vector<SparseVector> active_;  // the columns' entries in rows without a pivot, unsorted
  std::vector<SparseVector> upper_;   // and in the other rows
  std::vector<std::vector<int>> rows_;
  CountLists column_lists_;
  CountLists row_lists_;
  double entries_ = 0.0;
  std::vector<Pivot> pivots_;
  SparseVector lower_;
  Vector multiplier_;  // lower_, spread out
  Mask seen_;
  Vector largest_;
  Vector least_;
};

}  // namespace

SparseLu::SparseLu(const SparseMatrix& a, const std::vector<int>& candidates, double least_pivot,
                   Context& context)
    : basis(a.rows(), -1) {
  Elimination(a, candidates, least_pivot, *this).run(context);
  for (int i = 0; i < a.rows(); ++i) {
    if (basis[i] >= 0) continue;
    basis[i] = a.columns() - a.rows() + i;
    inverse.append(i, -1.0, {});
  }
}

}  // namespace debiaslp::detail
