#include <debiaslp/data.hpp>

#include "sampling/cells.hpp"
#include "support/checks.hpp"

namespace debiaslp {
namespace detail {
namespace {

constexpr double kLargestSample = 1e15;  // counts stay exact in doubles

class Counts final : public Sampler {
 public:
  explicit Counts(View<double> counts) : counts_(counts.begin(), counts.end()) {
    require_finite(counts, "counts");
    for (int i = 0; i < length(counts); ++i) {
      if (counts[i] < 0.0 || counts[i] != std::floor(counts[i])) {
        throw InputError(
            text("counts holds the ", counts[i] < 0.0 ? "negative" : "fractional", " value ",
                 counts[i], " at index ", i,
                 ". Pass whole numbers of observations. For weighted totals, pass Clusters, or "
                 "Replicates from replicate weights. For frequencies p from n unweighted draws, "
                 "pass Counts(np.round(n * p)); for exact ones, Fixed(p)."));
      }
      total_ += counts[i];
    }
    if (total_ < 2.0) {
      throw InputError(text("counts sum to ", total_,
                            ", a sample too small to resample. Pass at "
                            "least 2 observations, or Fixed values if they are exact."));
    }
    if (total_ > kLargestSample) {
      throw InputError(text("counts sum to ", total_,
                            ", past the limit of 1e15. Pass their "
                            "frequencies as Fixed values."));
    }
    observations = total_;
    estimate.reserve(counts.size());
    standard_error.reserve(counts.size());
    for (const double count : counts) {
      const double p = count / total_;
      estimate.push_back(p);
      standard_error.push_back(std::sqrt(p * (1.0 - p) / total_));
    }
    describe_cells(counts, *this);
  }

  // Each cell is binomial, given the cells before it.
  void draw(Random& random, double* out) const override {
    double trials = total_;
    double rest = total_;
    for (const double count : counts_) {
      const double drawn = count > 0.0 ? random.binomial(trials, count / rest) : 0.0;
      *out++ = drawn / total_;
      trials -= drawn;
      rest -= count;
    }
  }

  // Column i is √(pᵢ / n) (eᵢ − p).
  void visit_root(const ColumnVisitor& visit) const override {
    SparseVector column(estimate.size());
    for (int i = 0; i < length(estimate); ++i) {
      if (standard_error[i] == 0.0) continue;
      const double weight = std::sqrt(estimate[i] / total_);
      for (int j = 0; j < length(estimate); ++j) column[j] = {j, -weight * estimate[j]};
      column[i].value += weight;
      visit(column);
    }
  }

  double variance_of(const double* weights) const override {
    return central_moment(weights, 2) / total_;
  }

  double third_moment_of(const double* weights) const override {
    return central_moment(weights, 3) / (total_ * total_);
  }

  void draw_smoothed(Random& random, double* out) const override {
    draw_dirichlet(counts_, random, out);
  }

  // A coin for each observation, tossed again until neither half is under a third of the whole.
  void split(Random& random, double* first, double* second) const override {
    double size = 0.0;
    while (3.0 * std::min(size, total_ - size) < total_) {
      size = 0.0;
      for (int i = 0; i < length(counts_); ++i) {
        first[i] = random.binomial(counts_[i], 0.5);
        size += first[i];
      }
    }
    for (int i = 0; i < length(counts_); ++i) {
      second[i] = (counts_[i] - first[i]) / (total_ - size);
      first[i] /= size;
    }
  }

 private:
  /// Of the weight of one observation.
  double central_moment(const double* weights, int order) const {
    double mean = 0.0;
    double moment = 0.0;
    for (int i = 0; i < length(estimate); ++i) mean += estimate[i] * weights[i];
    for (int i = 0; i < length(estimate); ++i) {
      double term = estimate[i];
      for (int power = 0; power < order; ++power) term *= weights[i] - mean;
      moment += term;
    }
    return moment;
  }

  Vector counts_;
  double total_ = 0.0;
};

}  // namespace
}  // namespace detail

Data Data::counts(View<double> counts) { return Data(std::make_shared<detail::Counts>(counts)); }

const std::vector<double>& Data::estimate() const {
  return sampler_->given.empty() ? sampler_->estimate : sampler_->given;
}

}  // namespace debiaslp
