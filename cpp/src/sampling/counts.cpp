#include <debiaslp/data.hpp>

#include "sampling/sampler.hpp"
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
                 ". Pass whole numbers of observations. For frequencies p from n draws, "
                 "pass Counts(round(n * p)); for exact ones, Fixed(p)."));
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
    for (int i = 0; i < length(counts); ++i) {
      const double p = counts[i] / total_;
      estimate.push_back(p);
      standard_error.push_back(std::sqrt(p * (1.0 - p) / total_));
      if (counts[i] == 0.0 || counts[i] >= kThinCount) continue;
      thin.push_back(i);
      thin_share += p;
    }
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
    double mean = 0.0;
    double variance = 0.0;
    for (int i = 0; i < length(estimate); ++i) mean += estimate[i] * weights[i];
    for (int i = 0; i < length(estimate); ++i)
      variance += estimate[i] * std::pow(weights[i] - mean, 2);
    return variance / total_;
  }

 private:
  Vector counts_;
  double total_ = 0.0;
};

}  // namespace
}  // namespace detail

Data Data::counts(View<double> counts) { return Data(std::make_shared<detail::Counts>(counts)); }

const std::vector<double>& Data::estimate() const { return sampler_->estimate; }

}  // namespace debiaslp
