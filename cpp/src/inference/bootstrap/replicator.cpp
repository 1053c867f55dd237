#include "inference/bootstrap/replicator.hpp"

#include "problem/certificate.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

// Smoothed draws take the streams of a seed from here on, far past any replicate's.
constexpr std::uint64_t kFirstSmoothedStream = std::uint64_t{1} << 40;

}  // namespace

Replicator::Replicator(const Estimate& estimate)
    : estimate_(estimate), solver_(estimate.observed, estimate.observed.anchor, estimate.starts) {
  if (estimate.smoothed_draws > 0) smoothed_solver_.emplace(estimate.observed, estimate.smoothed);
}

const Outputs* Replicator::run(int replicate, Context& context) {
  try {
    const bool is_solved = solve_ordinary(replicate, context);
    outputs_.certificate = solver_.work.take_certificate();
    if (!is_solved) return nullptr;
    if (replicate < estimate_.smoothed_draws) solve_smoothed(replicate, context);
  } catch (const ConvergenceError& error) {
    throw ConvergenceError(text("Replicate ", replicate, " failed. ", error.what()));
  }
  return &outputs_;
}

bool Replicator::solve_ordinary(int replicate, Context& context) {
  estimate_.data.draw(estimate_.options.seed, replicate, b_);
  if (b_ == estimate_.data.b()) {
    outputs_ = estimate_.outputs;
    return true;
  }
  const std::int64_t before = solver_.work.newton_steps();
  outputs_.linear_change = estimate_.observed.linear_change(b_);
  const auto solve = [&] {
    solver_.work.load(b_, context);
    solve_loaded(context);
  };
  if (estimate_.projects()) {
    outputs_.is_projected = solver_.projection.solve_nearest(b_, context, solve);
  } else if (!is_feasible(solve)) {
    return false;
  }
  outputs_.newton_steps = solver_.work.newton_steps() - before;
  return true;
}

void Replicator::solve_loaded(Context& context) {
  Workspace& work = solver_.work;
  const Smoothing& smoothing = estimate_.tuning->smoothing;
  if (estimate_.is_robust()) {
    const PlainSolution& plain = work.plain(context);
    estimate_.summarize(plain, outputs_.plug_in_summaries);
    if (estimate_.options.entrywise) outputs_.plug_in = plain.x;
  } else if (smoothing.r > 0.0) {
    work.require_feasible(context);
  }
  if (!estimate_.needs_solutions()) return;
  work.debiased(smoothing, solution_, context);
  outputs_.x.swap(solution_.x);
  estimate_.summarize(outputs_.x, outputs_.summaries);
}

void Replicator::solve_smoothed(int replicate, Context& context) {
  const Random random(estimate_.options.seed, kFirstSmoothedStream + replicate);
  draw_smoothed(estimate_.data, random, b_);
  smoothed_solver_->solve_plain(b_, context);
  const PlainSolution& plain = smoothed_solver_->work.plain(context);
  estimate_.summarize(plain, outputs_.smoothed_summaries);
  if (estimate_.options.entrywise) outputs_.smoothed = plain.x;
  accumulate(outputs_.certificate, smoothed_solver_->work.take_certificate());
}

}  // namespace debiaslp::detail
