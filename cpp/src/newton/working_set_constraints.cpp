#include "newton/working_set_constraints.hpp"

namespace debiaslp::detail {
namespace {

// Each product passes over all arcs. Past this many, another Newton step is the better use.
constexpr int kMostProducts = 20;
// A step that is 3% wrong in the energy norm converges about as fast as an exact one.
constexpr double kSquaredTolerance = 1e-3;
// Keeps 0 / 0 out where the weak arcs have no weight.
constexpr double kLeastTotalWeight = 1e-300;

double inner(const Vector& a, const Vector& b) {
  return kernels().dot(a.data(), b.data(), length(a));
}

}  // namespace

void WorkingSetConstraints::attach(int nodes, Edges arcs, WeakArcs& rest, Context& context) {
  nodes_ = nodes;
  arcs_ = std::move(arcs);
  rest_ = &rest;
  for (int node = 0; node < nodes; ++node) arcs_.emplace_back(nodes, node);
  system_.attach(nodes + 1, arcs_, context);
}

View<std::pair<int, int>> WorkingSetConstraints::arcs_of(int block) const {
  const int first = block * kBlock;
  return {arcs_.data() + first, static_cast<std::size_t>(std::min(kBlock, columns() - first))};
}

void WorkingSetConstraints::gather(int block, const double* dual, double* out) const {
  for (const auto& [tail, head] : arcs_of(block)) *out++ = dual[tail] - dual[head];
}

void WorkingSetConstraints::scatter(int block, const double* x, double* rows) const {
  const View<std::pair<int, int>> arcs = arcs_of(block);
  const auto add = [&](int k) {
    const double flow = x[k];
    rows[arcs[k].first] += flow;
    rows[arcs[k].second] -= flow;
  };
  // Neighbours in the list share a tail, and each would wait for the one before.
  const int quarter = length(arcs) / 4;
  for (int k = 0; k < quarter; ++k) {
    for (int part = 0; part < 4; ++part) add(k + part * quarter);
  }
  for (int k = 4 * quarter; k < length(arcs); ++k) add(k);
}

void WorkingSetConstraints::factor(const double* d, Context& context) {
  context_ = &context;
  weight_.assign(d, d + columns());
  weight_.insert(weight_.end(), rest_->diagonal().begin(), rest_->diagonal().end());
  system_.factor(weight_.data(), context);
}

void WorkingSetConstraints::solve_inexactly(double* rhs) {
  padded_.assign(rhs, rhs + rows());
  padded_.push_back(0.0);
  system_.solve(padded_.data());
  std::copy_n(padded_.begin(), rows(), rhs);
}

void WorkingSetConstraints::multiply_difference(const Vector& v, Vector& out) {
  rest_->multiply(v, out, *context_);
  const Vector& u = rest_->diagonal();
  const double mean = inner(u, v) / std::max(sum_abs(u), kLeastTotalWeight);
  for (int i = 0; i < rows(); ++i) out[i] -= u[i] * (v[i] - mean);
}

// With P the factored matrix, P p follows from the recurrence: multiplying by its huge weights
// would drown the residual in rounding.
void WorkingSetConstraints::solve(double* rhs) {
  Vector x(rhs, rhs + rows());
  solve_inexactly(x.data());
  const double goal = kSquaredTolerance * kernels().dot(rhs, x.data(), rows());
  Vector residual;
  multiply_difference(x, residual);
  for (double& value : residual) value = -value;
  Vector direction(rows(), 0.0);
  Vector factored_image(rows(), 0.0);
  Vector image;
  Vector z;
  double previous = kInfinity;
  for (int products = 1;; ++products) {
    z = residual;
    solve_inexactly(z.data());
    const double size = inner(residual, z);
    if (!(size > goal) || products == kMostProducts) break;
    for (int i = 0; i < rows(); ++i) {
      direction[i] = z[i] + size / previous * direction[i];
      factored_image[i] = residual[i] + size / previous * factored_image[i];
    }
    multiply_difference(direction, image);
    for (int i = 0; i < rows(); ++i) image[i] += factored_image[i];
    const double curvature = inner(direction, image);
    if (!(curvature > 0.0)) break;
    for (int i = 0; i < rows(); ++i) {
      x[i] += size / curvature * direction[i];
      residual[i] -= size / curvature * image[i];
    }
    previous = size;
  }
  // The last correction is exact along the strong arcs.
  for (int i = 0; i < rows(); ++i) rhs[i] = x[i] + z[i];
}

}  // namespace debiaslp::detail
