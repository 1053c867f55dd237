#include <debiaslp/data.hpp>
#include <numeric>

#include "sampling/cells.hpp"
#include "support/checks.hpp"

namespace debiaslp {
namespace detail {
namespace {

// Where the clusters do not differ at all, the effective sample size stops here.
constexpr double kLargestEffectiveSize = 1e15;

/// The cluster bootstrap of pooled shares. Each column of `totals` is a cluster that is not empty.
class Clusters final : public Sampler {
 public:
  explicit Clusters(SparseMatrix totals) : totals_(std::move(totals)) {
    std::vector<int> all(totals_.columns());
    std::iota(all.begin(), all.end(), 0);
    estimate.resize(totals_.rows());
    const double whole = pool(all, estimate.data());
    const Vector ones(estimate.size(), 1.0);
    double squares = 0.0;
    for (const int g : all) {
      share_.push_back(dot(totals_.column(g), ones.data()) / whole);
      squares += share_[g] * share_[g];
    }
    per_unit_ = 1.0 / whole;
    // Kish's effective number: a few large clusters leave few degrees of freedom.
    observations = std::max(2.0, 1.0 / squares);
    always_widens = true;
    set_standard_errors(squares);
    describe_cells(effective_counts(), *this);
  }

  void draw(Random& random, double* out) const override {
    std::vector<int> drawn(totals_.columns());
    for (int& g : drawn) g = random.below(totals_.columns());
    pool(drawn, out);
  }

  // Column g is (totalsᵍ − sizeᵍ · estimate) / the whole. Clusters that lie in one cell give
  // parallel columns, which are joined.
  void visit_root(const ColumnVisitor& visit) const override {
    SparseVector column(estimate.size());
    const auto visit_deviation = [&](View<Entry> totals, double share) {
      for (int j = 0; j < length(estimate); ++j) column[j] = {j, -share * estimate[j]};
      for (const Entry& entry : totals) column[entry.index].value += entry.value * per_unit_;
      visit(column);
    };
    Vector lone_squares(estimate.size(), 0.0);
    for (int g = 0; g < totals_.columns(); ++g) {
      const View<Entry> totals = totals_.column(g);
      if (totals.size() == 1) {
        lone_squares[totals[0].index] += share_[g] * share_[g];
      } else {
        visit_deviation(totals, share_[g]);
      }
    }
    for (int j = 0; j < length(estimate); ++j) {
      const double share = std::sqrt(lone_squares[j]);
      if (share > 0.0) visit_deviation(SparseVector{{j, share / per_unit_}}, share);
    }
  }

  double variance_of(const double* weights) const override { return influence_moment(weights, 2); }
  double third_moment_of(const double* weights) const override {
    return influence_moment(weights, 3);
  }

  void draw_smoothed(Random& random, double* out) const override {
    draw_dirichlet(effective_counts(), random, out);
  }

  void split(Random& random, double* first, double* second) const override {
    std::vector<int> order(totals_.columns());
    for (int g = 0; g < length(order); ++g) {
      order[g] = g;
      std::swap(order[g], order[random.below(g + 1)]);
    }
    const std::size_t half = order.size() / 2;
    pool({order.data(), half}, first);
    pool({order.data() + half, order.size() - half}, second);
  }

 private:
  /// Writes the pooled shares of some clusters, and returns their total.
  double pool(View<int> clusters, double* out) const {
    std::fill_n(out, totals_.rows(), 0.0);
    for (const int g : clusters) add_scaled(totals_.column(g), 1.0, out);
    const double whole = std::accumulate(out, out + totals_.rows(), 0.0);
    for (int j = 0; j < totals_.rows(); ++j) out[j] /= whole;
    return whole;
  }

  double influence_moment(const double* weights, int order) const {
    const double mean = std::inner_product(estimate.begin(), estimate.end(), weights, 0.0);
    double moment = 0.0;
    for (int g = 0; g < totals_.columns(); ++g) {
      moment += std::pow(dot(totals_.column(g), weights) * per_unit_ - share_[g] * mean, order);
    }
    return moment;
  }

  void set_standard_errors(double squares) {
    standard_error.assign(estimate.size(), 0.0);
    Vector present(estimate.size(), 0.0);  // the squared shares of the clusters that have the cell
    for (int g = 0; g < totals_.columns(); ++g) {
      for (const auto& [j, total] : totals_.column(g)) {
        standard_error[j] += std::pow(total * per_unit_ - share_[g] * estimate[j], 2);
        present[j] += share_[g] * share_[g];
      }
    }
    for (int j = 0; j < length(estimate); ++j) {
      const double absent = std::max(squares - present[j], 0.0);
      standard_error[j] = std::sqrt(standard_error[j] + absent * estimate[j] * estimate[j]);
    }
  }

  /// The counts of a simple random sample whose shares would vary as much in all.
  Vector effective_counts() const {
    double spread = 0.0;
    double variance = 0.0;
    for (int j = 0; j < length(estimate); ++j) {
      spread += estimate[j] * (1.0 - estimate[j]);
      variance += standard_error[j] * standard_error[j];
    }
    const double size =
        spread > 0.0 ? std::min(spread / variance, kLargestEffectiveSize) : totals_.columns();
    Vector counts = estimate;
    for (double& count : counts) {
      count *= size;
      // Equal weights must give back whole counts, which the limits on thin cells compare exactly.
      if (std::abs(count - std::round(count)) < 1e-9 * count) count = std::round(count);
    }
    return counts;
  }

  SparseMatrix totals_;
  Vector share_;     // of each cluster in the whole
  double per_unit_;  // 1 / the whole
};

}  // namespace
}  // namespace detail

Data Data::clusters(const Triplets& totals) {
  using detail::text;
  detail::require_valid(totals, "totals");
  for (std::size_t e = 0; e < totals.value.size(); ++e) {
    if (totals.value[e] >= 0.0) continue;
    throw InputError(text("totals holds the negative value ", totals.value[e], " at (",
                          totals.row[e], ", ", totals.column[e],
                          "). Pass counts or weighted totals; for signed values, use Samples."));
  }
  // An empty cluster adds nothing to the shares or to their variance.
  const detail::SparseMatrix all = detail::SparseMatrix(totals).transposed();
  detail::SparseMatrix occupied(totals.columns);
  for (int g = 0; g < all.columns(); ++g) {
    if (!all.column(g).empty()) occupied.append_column(all.column(g));
  }
  if (occupied.columns() < 2) {
    throw InputError(text("totals has ", occupied.columns() == 0 ? "no cluster" : "one cluster",
                          " with observations, which cannot show how clusters differ. Pass at "
                          "least 2, one a row. To speak of one cluster alone, pass its Counts."));
  }
  return Data(std::make_shared<detail::Clusters>(std::move(occupied)));
}

}  // namespace debiaslp
