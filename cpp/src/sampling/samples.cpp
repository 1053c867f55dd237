#include <debiaslp/data.hpp>
#include <debiaslp/limits.hpp>

#include "sampling/rounding.hpp"
#include "sampling/sampler.hpp"
#include "support/checks.hpp"

namespace debiaslp {
namespace detail {
namespace {

/// The circular block bootstrap. A replicate is whole blocks, and a shorter one to make up n rows.
class Samples final : public Sampler {
 public:
  Samples(View<double> rows, int width, int block_length)
      : width_(width), count_(static_cast<int>(rows.size() / width)) {
    describe(rows);
    rounding_step = decimal_step(rows);
    observations = 1.0 * count_ / block_length;
    needs_split = block_length > 1;
    kinds_.push_back({block_sums(rows, block_length), block_length, count_ / block_length});
    if (const int rest = count_ % block_length; rest > 0) {
      kinds_.push_back({block_sums(rows, rest), rest, 1});
    }
    standard_error.assign(width, 0.0);
    visit_deviations([this](View<Entry> column) {
      for (const Entry& entry : column) standard_error[entry.index] += entry.value * entry.value;
    });
    for (double& value : standard_error) value = std::sqrt(value);
    if (count_ < 2 * kThinCount * block_length) {
      thin = indices_of(varies_);
      thin_share = thin.empty() ? 0.0 : 1.0;
    }
  }

  void draw(Random& random, double* out) const override {
    std::fill_n(out, width_, 0.0);
    for (const BlockKind& kind : kinds_) {
      for (int drawn = 0; drawn < kind.draws; ++drawn) {
        const double* sum = kind.sums.data() + offset(random.below(count_));
        for (int j = 0; j < width_; ++j) out[j] += sum[j];
      }
    }
    for (int j = 0; j < width_; ++j) out[j] = varies_[j] ? out[j] / count_ : estimate[j];
  }

  void visit_root(const ColumnVisitor& visit) const override {
    if (count_ <= 2 * width_) {
      visit_deviations(visit);
      return;
    }
    Vector covariance(offset(width_), 0.0);
    visit_deviations([&](View<Entry> column) {
      for (const Entry& entry : column) {
        add_scaled(column, entry.value, covariance.data() + offset(entry.index));
      }
    });
    const SparseMatrix root = covariance_root(covariance, width_);
    for (int j = 0; j < root.columns(); ++j) visit(root.column(j));
  }

  double variance_of(const double* weights) const override {
    double variance = 0.0;
    visit_deviations([&](View<Entry> column) { variance += std::pow(dot(column, weights), 2); });
    return variance;
  }

  double third_moment_of(const double* weights) const override {
    double moment = 0.0;
    for (const BlockKind& kind : kinds_) {
      for (int i = 0; i < count_; ++i) {
        double deviation = 0.0;
        for (int j = 0; j < width_; ++j) {
          if (!varies_[j]) continue;
          deviation += weights[j] * (kind.sums[offset(i) + j] - kind.length * estimate[j]);
        }
        moment += std::pow(deviation / count_, 3) * kind.draws / count_;
      }
    }
    return moment;
  }

  // The earlier and the later rows, which stay nearly independent if neighbours are not.
  void split(Random& /*random*/, double* first, double* second) const override {
    std::copy(halves_[0].begin(), halves_[0].end(), first);
    std::copy(halves_[1].begin(), halves_[1].end(), second);
  }

 private:
  struct BlockKind {
    Vector sums;  // of the block that starts at each row
    int length;
    int draws;
  };

  std::size_t offset(int row) const { return static_cast<std::size_t>(row) * width_; }

  void describe(View<double> rows) {
    estimate.assign(width_, 0.0);
    for (Vector& half : halves_) half.assign(width_, 0.0);
    const int sizes[2] = {count_ / 2, count_ - count_ / 2};
    std::vector<int> unlike_first(width_, 0);
    std::vector<int> nonzero(width_, 0);
    for (int i = 0; i < count_; ++i) {
      for (int j = 0; j < width_; ++j) {
        estimate[j] += rows[offset(i) + j];
        halves_[i < sizes[0] ? 0 : 1][j] += rows[offset(i) + j];
        unlike_first[j] += static_cast<int>(rows[offset(i) + j] != rows[j]);
        nonzero[j] += static_cast<int>(rows[offset(i) + j] != 0.0);
      }
    }
    for (int j = 0; j < width_; ++j) {
      varies_.push_back(static_cast<char>(unlike_first[j] > 0));
      estimate[j] = varies_[j] ? estimate[j] / count_ : rows[j];
      for (const int half : {0, 1}) {
        halves_[half][j] = varies_[j] ? halves_[half][j] / sizes[half] : rows[j];
      }
      if (varies_[j] && nonzero[j] < kThinCount) thin.push_back(j);
    }
  }

  // From running totals, in which a stretch of zeros sums to exactly zero.
  Vector block_sums(View<double> rows, int block) const {
    if (block == 1) return {rows.begin(), rows.end()};
    Vector total(offset(count_ + block), 0.0);
    for (std::size_t at = 0; at + width_ < total.size(); ++at) {
      total[at + width_] = total[at] + rows[at % rows.size()];
    }
    for (std::size_t at = 0; at < rows.size(); ++at)
      total[at] = total[at + offset(block)] - total[at];
    total.resize(rows.size());
    return total;
  }

  void visit_deviations(const ColumnVisitor& visit) const {
    SparseVector column;
    for (const BlockKind& kind : kinds_) {
      const double weight = std::sqrt(1.0 * kind.draws / count_) / count_;
      for (int i = 0; i < count_; ++i) {
        column.clear();
        for (int j = 0; j < width_; ++j) {
          const double deviation = kind.sums[offset(i) + j] - kind.length * estimate[j];
          if (varies_[j]) column.push_back({j, weight * deviation});
        }
        visit(column);
      }
    }
  }

  int width_;
  int count_;
  Mask varies_;
  Vector halves_[2];  // the means of the earlier and the later rows
  std::vector<BlockKind> kinds_;
};

}  // namespace
}  // namespace detail

Data Data::samples(View<double> rows, int width, int block_length) {
  using detail::text;
  if (width < 1 || rows.size() % width != 0) {
    throw InputError(text("rows has ", rows.size(), " values, which do not fill rows of ", width,
                          ". Pass observations by rows, with at least one column."));
  }
  detail::require_within_limit(static_cast<double>(rows.size()), limits::kStoredNumbers, "rows",
                               "Pass Gaussian(their mean, their covariance / their number)");
  detail::require_finite(rows, "rows");
  const std::size_t count = rows.size() / width;
  if (count < 2) {
    throw InputError(text("rows has ", count,
                          " observation, a sample too small to resample. Pass "
                          "at least 2, or Fixed values if they are exact."));
  }
  if (block_length < 1 || static_cast<std::size_t>(block_length) > count / 2) {
    throw InputError(text("block_length is ", block_length,
                          ", but resampling needs at least two "
                          "blocks in the ",
                          count, " rows. Pass a value from 1 to ", count / 2, "."));
  }
  return Data(std::make_shared<detail::Samples>(rows, width, block_length));
}

}  // namespace debiaslp
