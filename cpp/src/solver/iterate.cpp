#include "solver/iterate.hpp"

#include "solver/tolerances.hpp"

namespace debiaslp::detail {
namespace {

constexpr int kParallelSize = 1 << 16;  // variables whose pass repays starting a thread
constexpr int kParts = 8;               // passes wait on memory, so more threads would gain nothing
constexpr int kBlocksPerCheck = 256;    // well under a millisecond of work
constexpr int kLeastReleasedSize = 1 << 13;  // variables whose solve dwarfs its allocations

}  // namespace

void Iterate::attach(const StandardForm& form, const Smoothing& smoothing, double floor,
                     double rho) {
  form_ = form;
  smoothing_ = smoothing;
  floor_ = floor;
  rho_ = rho;
  inexact_ = false;
  size_ = form.a->columns();
  // An odd number of cache lines apart, so that the arrays do not share cache sets.
  stride_ = std::ptrdiff_t{size_ + 15} / 16 * 16 + 8;
  is_compact_ = size_ >= kParallelSize && !regularized() && form.unit.empty() &&
                (!smoothing.penalty || smoothing.penalty->is_exponential());
  storage_.resize((is_compact_ ? kY : kArrays) * stride_);
  dual_residual_.resize(regularized() ? size_ : 0);
  damping_.resize(dual_residual_.size());
  // Each part clears and adds up its own copy of the rows, so it needs more variables than those.
  const int most_parts = std::clamp(size_ / (2 * std::max(form.a->rows(), 1)), 1, kParts);
  parts_.resize(size_ >= kParallelSize ? most_parts : 1);
  dual_.assign(form.a->rows(), 0.0);
  dual_step_.assign(form.a->rows(), 0.0);
}

bool Iterate::release_if_large() {
  if (size_ < kLeastReleasedSize) return false;
  release(storage_, parts_, dual_step_, base_, centring_, second_order_, term_size_);
  size_ = 0;
  return true;
}

template <class Pass>
void Iterate::sweep(Context& context, Vector* first, Vector* second, const Pass& pass) {
  const int blocks = blocks_for(size_);
  const int parts = length(parts_);
  context.parallel_for(parts, [&](int index, int /*worker*/) {
    Part& part = parts_[index];
    part.first.assign(first ? dual_.size() : 0, 0.0);
    part.second.assign(second ? dual_.size() : 0, 0.0);
    part.point = {};
    part.step = {};
    // Blocks in the first-level cache stand for the arrays that a compact point lacks, and for
    // y = w = 0 without a penalty.
    const bool keeps_penalty = smoothing_.penalty && !is_compact_;
    alignas(64) double y[kBlock];
    alignas(64) double w[kBlock];
    alignas(64) double inverse_s[kBlock];
    if (!smoothing_.penalty) std::fill_n(y, std::min(kBlock, size_), 0.0);
    double* const own_w = smoothing_.penalty ? w : y;
    for (int block = index * blocks / parts; block < (index + 1) * blocks / parts; ++block) {
      if ((block + 1) % kBlocksPerCheck == 0) context.check();
      const int at = block * kBlock;
      pass(Block{array(kS) + at, array(kZ) + at, keeps_penalty ? array(kY) + at : y,
                 keeps_penalty ? array(kW) + at : own_w,
                 is_compact_ ? inverse_s : array(kInverseS) + at, array(kD) + at, array(kT) + at,
                 array(kDz) + at, std::min(kBlock, size_ - at)},
           block, part);
    }
  });
  Part& total = parts_.front();
  for (int index = 1; index < parts; ++index) {
    const Part& part = parts_[index];
    for (int i = 0; i < length(part.first); ++i) total.first[i] += part.first[i];
    for (int i = 0; i < length(part.second); ++i) total.second[i] += part.second[i];
    total.point.gap += part.point.gap;
    total.point.largest_x = std::max(total.point.largest_x, part.point.largest_x);
    total.point.off_centre = std::max(total.point.off_centre, part.point.off_centre);
    total.step.primal_limit = std::max(total.step.primal_limit, part.step.primal_limit);
    total.step.dual_limit = std::max(total.step.dual_limit, part.step.dual_limit);
    total.step.primal_gap += part.step.primal_gap;
    total.step.dual_gap += part.step.dual_gap;
    total.step.cross_gap += part.step.cross_gap;
  }
  if (first) first->swap(total.first);
  if (second) second->swap(total.second);
}

void Iterate::restart(Context& context) {
  std::fill(dual_step_.begin(), dual_step_.end(), 0.0);
  second_order_.assign(dual_.size(), 0.0);
  advance(0.0, 0.0, -1.0, context);
}

void Iterate::evaluate_penalty(const Block& v, int offset, double* slope) const {
  if (form_.unit.empty()) {
    smoothing_.penalty->invert_slope(slope, v.size, v.y, v.w);
    return;
  }
  const double* unit = form_.unit.data() + offset;
  for (int i = 0; i < v.size; ++i) slope[i] = unit[i] > 0.0 ? slope[i] * unit[i] : 1.0;
  smoothing_.penalty->invert_slope(slope, v.size, v.y, v.w);
  for (int i = 0; i < v.size; ++i) {
    v.y[i] *= unit[i];
    v.w[i] *= unit[i];
  }
}

/// Sets a compact point's y and w, which are those of the exp penalty.
void Iterate::recall_penalty(const Block& v) const {
  if (!is_compact_ || !smoothing_.penalty) return;
  const double inverse_scale = 1.0 / smoothing_.cost_scale;
  const double r = smoothing_.r;
  for (int i = 0; i < v.size; ++i) v.w[i] = v.s[i] * inverse_scale;
  kernels().log(v.w, v.size, v.y);
  for (int i = 0; i < v.size; ++i) v.y[i] *= -r;
  std::fill_n(v.w, v.size, r);
}

void Iterate::advance(double primal_step, double dual_step, double least_gap, Context& context) {
  for (int i = 0; i < length(dual_); ++i) dual_[i] += dual_step * dual_step_[i];
  const Kernels& kernel = kernels();
  const bool restarting = least_gap < 0.0;
  sweep(context, &base_, &centring_, [&](const Block& v, int block, Part& part) {
    alignas(64) double slope[kBlock];
    alignas(64) double x[kBlock];
    if (restarting) {
      for (double* values : {v.y, v.w, v.t, v.dz}) std::fill_n(values, v.size, 0.0);
    } else {
      recall_penalty(v);
    }
    kernel.advance(v, primal_step, dual_step, 1.0 / smoothing_.cost_scale, slope, x);
    if (smoothing_.penalty) evaluate_penalty(v, block * kBlock, slope);
    // A restart has no earlier x to stay close to.
    if (restarting) {
      for (int i = 0; i < v.size; ++i) x[i] = v.z[i] - smoothing_.r * v.y[i];
    }
    kernel.complete_point(v, smoothing_.r, floor_, least_gap, x, &part.point);
    if (regularized()) {
      regularize(v, block, x, part);
      return;
    }
    if (smoothing_.penalty) form_.a->scatter(block, v.y, part.first.data());
    form_.a->scatter(block, v.inverse_s, part.second.data());
  });
  point_ = parts_.front().point;
}

Proximal Iterate::proximal(int block) {
  return {rho_, dual_residual_.data() + block * kBlock, damping_.data() + block * kBlock};
}

void Iterate::regularize(const Block& v, int block, double* x, Part& part) {
  alignas(64) double centring[kBlock];
  form_.a->gather(block, dual_.data(), proximal(block).residual);
  kernels().regularize(v, proximal(block), form_.cost.data() + block * kBlock, x, centring);
  form_.a->scatter(block, x, part.first.data());
  form_.a->scatter(block, centring, part.second.data());
}

StepSummary Iterate::predict(Context& context) {
  for (int i = 0; i < length(dual_); ++i) {
    dual_step_[i] = form_.b[i] - base_[i] - floor_ * centring_[i];
  }
  form_.a->solve_inexactly(dual_step_.data());
  sweep(context, &second_order_, nullptr, [&](const Block& v, int block, Part& part) {
    alignas(64) double a[kBlock];
    form_.a->gather(block, dual_step_.data(), a);
    if (is_compact_) kernels().reciprocals(v.s, v.size, v.inverse_s);
    if (regularized()) kernels().to_minus_ds(v, proximal(block), floor_, 0.0, a);
    kernels().predict(v, a, floor_, &part.step);
    if (regularized()) {
      for (int i = 0; i < v.size; ++i) a[i] = v.dz[i] * damping_[block * kBlock + i];
    }
    form_.a->scatter(block, regularized() ? a : v.dz, part.first.data());
  });
  return parts_.front().step;
}

StepSummary Iterate::correct(double target, double weight, bool& ascent, Context& context) {
  const auto gradient = [&](int i) { return form_.b[i] - base_[i] - target * centring_[i]; };
  for (int i = 0; i < length(dual_); ++i) dual_step_[i] = gradient(i) - weight * second_order_[i];
  if (inexact_) {
    form_.a->solve_inexactly(dual_step_.data());
  } else {
    form_.a->solve(dual_step_.data());
  }
  double slope = 0.0;
  for (int i = 0; i < length(dual_); ++i) slope += gradient(i) * dual_step_[i];
  ascent = slope >= 0.0;
  sweep(context, nullptr, nullptr, [&](const Block& v, int block, Part& part) {
    alignas(64) double a[kBlock];
    form_.a->gather(block, dual_step_.data(), a);
    if (is_compact_) kernels().reciprocals(v.s, v.size, v.inverse_s);
    if (regularized()) kernels().to_minus_ds(v, proximal(block), target, weight, a);
    kernels().correct(v, a, target, weight, &part.step);
  });
  return parts_.front().step;
}

double Iterate::primal_residual(double least_size, Context& context) {
  sweep(context, &second_order_, nullptr, [&](const Block& v, int block, Part& part) {
    recall_penalty(v);
    for (int i = 0; i < v.size; ++i) v.t[i] = v.z[i] + v.y[i];
    form_.a->scatter(block, v.t, part.first.data());
  });
  term_size_.assign(dual_.size(), point_.largest_x);
  form_.a->bound_terms(x(), term_size_.data());
  const double largest_size =
      tolerances::stop::kMostTermSize * std::max(max_abs(form_.b), least_size);
  double largest = 0.0;
  for (int i = 0; i < length(dual_); ++i) {
    const double size = regularized() ? std::min(term_size_[i], largest_size) : term_size_[i];
    const double error = std::abs(form_.b[i] - second_order_[i]) / std::max(size, least_size);
    if (std::isnan(error)) return kInfinity;
    largest = std::max(largest, error);
  }
  return largest;
}

double Iterate::dual_residual(double least_size) {
  if (!regularized()) return 0.0;
  using namespace tolerances::stop;
  const double size = std::max(
      {least_size, kLargestCostShare * max_abs(form_.cost), kLargestDualShare * max_abs(dual_)});
  double largest = 0.0;
  for (int j = 0; j < length(dual_residual_); ++j) {
    largest =
        std::max(largest, std::abs(dual_residual_[j]) / (size + std::abs(form_.cost[j]) + s()[j]));
  }
  return largest;
}

bool Iterate::polish() {
  using namespace tolerances::polish;
  Vector residual(dual_.size());
  for (int i = 0; i < length(dual_); ++i) residual[i] = form_.b[i] - second_order_[i];
  Buffer step(size_);
  Vector dx(size_, 0.0);
  Vector dual = dual_;
  Vector rhs = residual;
  for (int round = 0; round < kRounds; ++round) {
    form_.a->solve(rhs.data());
    for (int i = 0; i < length(dual); ++i) dual[i] += rhs[i];
    form_.a->gather_all(rhs.data(), step.data());
    for (int j = 0; j < size_; ++j) dx[j] += d()[j] * step[j];
    form_.a->multiply(dx.data(), rhs.data());
    for (int i = 0; i < length(rhs); ++i) rhs[i] = residual[i] - rhs[i];
  }
  if (!(max_abs(rhs) <= kResidual * std::max(point_.largest_x, max_abs(form_.b)))) return false;
  for (int j = 0; j < size_; ++j) {
    const double w = is_compact_ ? smoothing_.r : array(kW)[j];
    const double t = dx[j] / (z()[j] + w);
    const double error = std::min(s()[j] / form_.fine_cost, w / (z()[j] + w)) * t * t;
    if (!(std::abs(t) < kLongestChange && error < kCurvatureError)) return false;
  }
  for (int j = 0; j < size_; ++j) array(kT)[j] += dx[j];
  dual_ = dual;
  return true;
}

void Iterate::save(Vector& copy) {
  copy.reserve(dual_.size() + std::size_t{2} * size_);
  copy = dual_;
  for (const Array name : {kS, kZ}) copy.insert(copy.end(), array(name), array(name) + size_);
}

void Iterate::restore(const Vector& copy, Context& context) {
  const auto rest = copy.begin() + length(dual_);
  std::copy(copy.begin(), rest, dual_.begin());
  std::copy_n(rest, size_, s());
  std::copy_n(rest + size_, size_, z());
  restart(context);
}

}  // namespace debiaslp::detail
