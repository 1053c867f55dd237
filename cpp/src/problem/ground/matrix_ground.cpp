#include "problem/ground/matrix_ground.hpp"

#include "problem/certificate.hpp"
#include "problem/network/network_model.hpp"
#include "problem/workspace.hpp"
#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {
namespace {

// Enough costs for their median to give their scale.
constexpr int kSampledCosts = 31;
// Even a cost of 0 may have a gap from tied prices. This share of the typical cost is ten times
// that gap, over its tolerance.
constexpr double kTiedShare = 10.0 * kPriceRounding / kPlainTolerance.gap;

/// Each resample has its own sources and targets, so it goes straight to the simplex, on a graph
/// of only those.
class ResampleSolver final : public Ground::Solver {
 public:
  explicit ResampleSolver(const MatrixGround& ground) : ground_(ground) {}

  double cost(const Histograms& histograms, Context& context) override {
    load(histograms, context);
    const double typical = typical_cost();
    NetworkSimplex simplex(graph_, {typical, typical, 0.0, 0.0}, potential_);
    supplies_.assign(supply_);
    if (!simplex.solve(supplies_, nullptr, context)) throw_uncertified();
    return certified_cost(simplex, typical) / histograms.x.total / histograms.y.total;
  }

 private:
  /// The flows must meet the supplies, and cost no more than the dual's bound from the targets'
  /// potentials and their c-transform.
  double certified_cost(const NetworkSimplex& simplex, double typical) {
    double cost = 0.0;
    unmet_ = supply_;
    for (const NetworkSimplex::Flow& flow : simplex.flows()) {
      const double amount = std::round(flow.amount);
      cost += amount * graph_.cost()[flow.arc];
      unmet_[flow.tail] -= amount;
      unmet_[flow.head] += amount;
    }
    const int sources = graph_.tails();
    const int targets = graph_.nodes() - sources;
    const double* potential = simplex.potentials().data();
    double gap = cost;
    double terms = cost;
    Residuals residuals;
    for (int node = 0; node < graph_.nodes(); ++node) {
      const double* row = graph_.cost().data() + std::size_t{1} * std::min(node, sources) * targets;
      const double dual =
          node < sources ? kernels().cheapest(row, potential + sources, targets) : potential[node];
      gap -= supply_[node] * dual;
      terms += std::abs(supply_[node]) * (std::abs(dual) + kTiedShare * typical);
      note_residual(std::abs(unmet_[node]), std::abs(supply_[node]), residuals.primal);
    }
    note_residual(std::abs(gap), terms, residuals.gap);
    if (!residuals.within(kPlainTolerance)) throw_uncertified();
    return cost;
  }

  // Supplies are whole multiples of 1 / (n m), and so are the flows.
  void load(const Histograms& histograms, Context& context) {
    const std::vector<int> sources = occupied_atoms(histograms.x);
    const std::vector<int> targets = occupied_atoms(histograms.y);
    supply_.clear();
    for (const int i : sources) supply_.push_back(1.0 * histograms.x.count[i] * histograms.y.total);
    for (const int j : targets)
      supply_.push_back(-1.0 * histograms.y.count[j] * histograms.x.total);
    graph_.reset(length(supply_), length(sources));
    row_.resize(targets.size());
    potential_.assign(supply_.size(), -kInfinity);
    for (int i = 0; i < length(sources); ++i) {
      if (i % 64 == 63) context.check();
      ground_.costs_from(sources[i], targets, row_.data());
      for (int j = 0; j < length(targets); ++j) graph_.add_arc(i, length(sources) + j, row_[j]);
      reduce_row(i);
    }
  }

  /// Potentials that take the least cost out of each row and then of each column. Without them,
  /// the simplex would first try mostly the arcs of the few central points.
  void reduce_row(int source) {
    const double least = *std::min_element(row_.begin(), row_.end());
    potential_[source] = least;
    double* target = potential_.data() + graph_.tails();
    for (int j = 0; j < length(row_); ++j) target[j] = std::max(target[j], least - row_[j]);
  }

  double typical_cost() const {
    Vector sampled;
    const int step = graph_.arcs() / kSampledCosts + 1;
    for (int arc = 0; arc < graph_.arcs(); arc += step) {
      if (graph_.cost()[arc] > 0.0) sampled.push_back(graph_.cost()[arc]);
    }
    return median(std::move(sampled), 1.0);
  }

  const MatrixGround& ground_;
  Graph graph_;
  Supplies supplies_;
  Vector supply_;
  Vector potential_;
  Vector unmet_;
  Vector row_;
};

}  // namespace

std::vector<int> occupied_atoms(const Histogram& sample) {
  std::vector<int> atoms;
  for (int i = 0; i < length(sample.count); ++i) {
    if (sample.count[i] > 0) atoms.push_back(i);
  }
  return atoms;
}

std::unique_ptr<Ground::Solver> MatrixGround::solver() const {
  return std::make_unique<ResampleSolver>(*this);
}

GroundOptimum MatrixGround::optimum(const Histograms& histograms, Context& context) const {
  const std::vector<int> sources = occupied_atoms(histograms.x);
  const std::vector<int> targets = occupied_atoms(histograms.y);
  const std::size_t width = targets.size();
  Vector cost(sources.size() * width);
  Vector b;
  for (int i = 0; i < length(sources); ++i) {
    context.check();
    costs_from(sources[i], targets, cost.data() + i * width);
    b.push_back(1.0 * histograms.x.count[sources[i]] / histograms.x.total);
  }
  for (const int j : targets) b.push_back(1.0 * histograms.y.count[j] / histograms.y.total);

  const auto model = transport_model(cost, length(sources), length(targets));
  const auto presolve = model->presolve(b, {{}, false, false}, context);
  Workspace work(*presolve);
  work.load(b, context);
  const PlainSolution& plan = work.plain(context);

  const int atoms = length(histograms.x.count);
  GroundOptimum result{0.0, {Vector(atoms, 0.0), Vector(atoms, 0.0)}, {}};
  result.carried = result.dual;
  for (int i = 0; i < length(sources); ++i) result.dual.x[sources[i]] = plan.dual[i];
  for (int j = 0; j < length(targets); ++j)
    result.dual.y[targets[j]] = plan.dual[sources.size() + j];
  // A vertex moves whole multiples of 1 / (n m). Rounding to them keeps a distance of 0 exact.
  const double multiples = 1.0 * histograms.x.total * histograms.y.total;
  for (std::size_t arc = 0; arc < cost.size(); ++arc) {
    if (plan.x[arc] == 0.0) continue;
    const double part = std::round(plan.x[arc] * multiples) / multiples * cost[arc];
    result.cost += part;
    result.carried.x[sources[arc / width]] += part;
    result.carried.y[targets[arc % width]] += part;
  }
  return result;
}

}  // namespace debiaslp::detail
