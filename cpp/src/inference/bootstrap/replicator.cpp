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

const Replicate* Replicator::run(int replicate, Context& context) {
  try {
    const bool is_solved = solve_ordinary(replicate, context);
    result_.certificate = solver_.work.take_certificate();
    if (!is_solved) return nullptr;
    if (replicate < estimate_.smoothed_draws) solve_smoothed(replicate, context);
  } catch (const ConvergenceError& error) {
    throw ConvergenceError(text("Replicate ", replicate, " failed. ", error.what()));
  }
  return &result_;
}

bool Replicator::solve_ordinary(int replicate, Context& context) {
  estimate_.data.draw(estimate_.options.seed, replicate, b_);
  if (b_ == estimate_.data.b()) {
    const Outputs& same = estimate_.outputs;
    result_ = {};
    result_.x = same.x;
    result_.plug_in = same.plug_in;
    result_.summaries = same.summaries;
    result_.plug_in_summaries = same.plug_in_summaries;
    result_.is_projected = estimate_.observed.is_projected;
    return true;
  }
  const std::int64_t before = solver_.work.newton_steps();
  result_.linear_change = estimate_.observed.linear_change(b_);
  const auto solve = [&] {
    solver_.work.load(b_, context);
    solve_loaded(context);
  };
  if (estimate_.projects()) {
    result_.is_projected = solver_.projection.solve_nearest(b_, context, solve);
  } else if (!is_feasible(solve)) {
    return false;
  }
  result_.newton_steps = solver_.work.newton_steps() - before;
  return true;
}

void Replicator::solve_loaded(Context& context) {
  Workspace& work = solver_.work;
  const Smoothing& smoothing = estimate_.tuning->smoothing;
  if (estimate_.is_robust()) {
    const PlainSolution& plain = work.plain(context);
    estimate_.summarize(plain, result_.plug_in_summaries);
    result_.plug_in = plain.x;
  } else if (smoothing.r > 0.0) {
    work.require_feasible(context);
  }
  if (!estimate_.needs_solutions()) return;
  work.debiased(smoothing, solution_, context);
  result_.x = solution_.x;
  estimate_.summarize(solution_.x, result_.summaries);
}

void Replicator::solve_smoothed(int replicate, Context& context) {
  const Random random(estimate_.options.seed, kFirstSmoothedStream + replicate);
  draw_smoothed(estimate_.data, random, b_);
  smoothed_solver_->solve_plain(b_, context);
  const PlainSolution& plain = smoothed_solver_->work.plain(context);
  estimate_.summarize(plain, result_.smoothed_summaries);
  result_.smoothed = plain.x;
  accumulate(result_.certificate, smoothed_solver_->work.take_certificate());
}

}  // namespace debiaslp::detail
