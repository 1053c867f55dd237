#include "problem/projection.hpp"

#include <optional>

#include "problem/nearest_point.hpp"

namespace debiaslp::detail {
namespace {

// A sum of coefficients below this share of its terms has cancelled.
constexpr double kCancelledSum = 1e-14;
// An exact limit this many times every movable entry of b is out of their reach. Its slack would
// drown the other rows in rounding, and the solve at the projected b still checks it.
constexpr double kUnreachableLimit = 1e6;

/// Appends one row for each total: the sum of its rows.
SparseMatrix with_totals(const SparseMatrix& a, const std::vector<std::vector<int>>& totals) {
  std::vector<int> total_of(a.rows(), -1);
  for (int k = 0; k < length(totals); ++k) {
    for (const int row : totals[k]) total_of[row] = k;
  }
  SparseMatrix result(a.rows() + length(totals));
  Vector sum(totals.size(), 0.0);
  Vector terms(totals.size(), 0.0);
  SparseVector column;
  std::vector<int> touched;
  for (int j = 0; j < a.columns(); ++j) {
    column.assign(a.column(j).begin(), a.column(j).end());
    touched.clear();
    for (const Entry& entry : a.column(j)) {
      const int k = total_of[entry.index];
      if (k < 0) continue;
      if (terms[k] == 0.0) touched.push_back(k);
      sum[k] += entry.value;
      terms[k] += std::abs(entry.value);
    }
    std::sort(touched.begin(), touched.end());
    for (const int k : touched) {
      if (std::abs(sum[k]) > kCancelledSum * terms[k]) column.push_back({a.rows() + k, sum[k]});
      sum[k] = terms[k] = 0.0;
    }
    result.append_column(column);
  }
  return result;
}

/// One over the largest scaled entry; 0 if none has a scale yet.
double inverse_size(View<Entry> line, const Vector& scale) {
  double largest = 0.0;
  for (const Entry& entry : line) {
    largest = std::max(largest, std::abs(entry.value) * scale[entry.index]);
  }
  return largest > 0.0 ? 1.0 / largest : 0.0;
}

/// Spreads the scales of some rows to the columns that meet them, to those columns' other rows,
/// and so on. What they never reach keeps the scale 0.
void spread_scales(const SparseMatrix& a, Vector& row_scale, Vector& column_scale) {
  const SparseMatrix by_row = a.transposed();
  const auto spread = [](const std::vector<int>& from, const SparseMatrix& lines,
                         const SparseMatrix& crossing, const Vector& known, Vector& scale) {
    std::vector<int> reached;
    for (const int line : from) {
      for (const Entry& entry : lines.column(line)) {
        if (scale[entry.index] > 0.0) continue;
        scale[entry.index] = inverse_size(crossing.column(entry.index), known);
        reached.push_back(entry.index);
      }
    }
    return reached;
  };
  column_scale.assign(a.columns(), 0.0);
  std::vector<int> rows;
  for (int i = 0; i < a.rows(); ++i) {
    if (row_scale[i] > 0.0) rows.push_back(i);
  }
  while (!rows.empty()) {
    rows = spread(spread(rows, by_row, a, row_scale, column_scale), a, by_row, column_scale,
                  row_scale);
  }
}

void drop_idle_limits(const Model& model, const Mask& soft, const Vector& b, Vector& row_scale) {
  double size = 1.0;
  for (const int i : indices_of(soft)) size = std::max(size, std::abs(b[i]) * row_scale[i]);
  for (int i = 0; i < length(b); ++i) {
    if (model.is_inequality(i) && b[i] * row_scale[i] > kUnreachableLimit * size)
      row_scale[i] = 0.0;
  }
}

}  // namespace

/// The least-squares problem in the metric's units. Rows and columns that no movable entry of b
/// touches are scaled to zero, since no projection can change whether they are feasible.
class Projection::Scaled {
 public:
  Scaled(const Model& model, const Metric& metric, const Vector& anchor, Context& context)
      : metric_(metric) {
    Polyhedron set = model.feasible_set();
    a_ = with_totals(set.a, metric.totals);
    row_scale_.assign(a_.rows(), 0.0);
    Mask soft(a_.rows(), 0);
    for (int i = 0; i < length(metric.unit); ++i) {
      soft[i] = static_cast<char>(metric.unit[i] > 0.0);
      if (soft[i]) row_scale_[i] = 1.0 / metric.unit[i];
    }
    Vector column_scale;
    spread_scales(a_, row_scale_, column_scale);
    drop_idle_limits(model, soft, anchor, row_scale_);
    a_.scale(row_scale_, column_scale);
    for (int j = 0; j < a_.columns(); ++j) {
      for (double* bound : {&set.lower[j], &set.upper[j]}) {
        *bound = column_scale[j] > 0.0 ? *bound / column_scale[j] : 0.0;
      }
      start_.push_back(std::clamp(0.0, set.lower[j], set.upper[j]));
    }
    solver_.emplace(a_, std::move(soft), std::move(set.lower), std::move(set.upper), context);
    is_solvable_ = solver_->solve(scaled(anchor), start_, context);
  }

  bool project(Vector& b, Context& context) {
    Vector x = start_;
    if (!is_solvable_ || !solver_->solve(scaled(b), x, context)) return false;
    Vector image(a_.rows(), 0.0);
    for (int j = 0; j < a_.columns(); ++j) add_scaled(a_.column(j), x[j], image.data());
    for (int i = 0; i < length(b); ++i) {
      if (metric_.unit[i] > 0.0) b[i] = image[i] * metric_.unit[i];
    }
    return true;
  }

 private:
  Vector scaled(const Vector& b) const {
    Vector result = b;
    result.resize(a_.rows() - metric_.totals.size(), 0.0);
    for (const std::vector<int>& rows : metric_.totals) {
      double& total = result.emplace_back(0.0);
      for (const int row : rows) total += b[row];
    }
    for (int i = 0; i < length(result); ++i) result[i] *= row_scale_[i];
    return result;
  }

  const Metric& metric_;
  SparseMatrix a_;
  Vector row_scale_;
  Vector start_;
  std::optional<NearestPoint> solver_;
  bool is_solvable_ = false;
};

Projection::Projection(const Model& model, const Metric& metric, const Vector& anchor)
    : model_(model), metric_(metric), anchor_(anchor) {}

Projection::~Projection() = default;

bool Projection::project(Vector& b, Context& context) {
  if (max_abs(metric_.unit) == 0.0) return false;
  if (!scaled_) scaled_ = std::make_unique<Scaled>(model_, metric_, anchor_, context);
  return scaled_->project(b, context);
}

}  // namespace debiaslp::detail
