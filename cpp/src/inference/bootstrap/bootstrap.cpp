#include "inference/bootstrap/bootstrap.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

/// One thread's memory for its replicates.
class Replicator {
 public:
  explicit Replicator(const Estimate& estimate)
      : estimate_(estimate), work_(*estimate.presolve, estimate.starts) {}

  void run(int replicate, Tally& tally, Context& context) {
    estimate_.data.draw(estimate_.options.seed, replicate, b_);
    if (b_ == estimate_.data.b()) {
      tally.add(replicate, estimate_.outputs, 0);
      return;
    }
    const std::int64_t before = work_.newton_steps();
    try {
      solve(context);
    } catch (const InfeasibleError&) {
      tally.add_infeasible(replicate);
      return;
    } catch (const ConvergenceError& error) {
      throw ConvergenceError(text("Replicate ", replicate, " failed. ", error.what()));
    }
    tally.add(replicate, outputs_, work_.newton_steps() - before);
  }

 private:
  void solve(Context& context) {
    const Smoothing& smoothing = estimate_.tuning->smoothing;
    work_.load(b_, context);
    if (estimate_.options.method == Method::kRobust || smoothing.r == 0.0) {
      outputs_.plug_in = work_.plain(context).x;
      estimate_.summarize(outputs_.plug_in, outputs_.plug_in_summaries);
    } else {
      work_.require_feasible(context);
    }
    work_.debiased(smoothing, solution_, context);
    outputs_.x.swap(solution_.x);
    estimate_.summarize(outputs_.x, outputs_.summaries);
  }

  const Estimate& estimate_;
  Workspace work_;
  Vector b_;
  DebiasedSolution solution_;
  Outputs outputs_;
};

}  // namespace

void run_replicates(const Estimate& estimate, int first, int last, Tally& tally, Context& context) {
  std::vector<std::unique_ptr<Replicator>> replicators(context.max_workers());
  context.parallel_for(last - first, [&](int index, int worker) {
    context.check();
    if (!replicators[worker]) replicators[worker] = std::make_unique<Replicator>(estimate);
    if (tally.status()[first + index] == Tally::Status::kMissing) {
      replicators[worker]->run(first + index, tally, context);
    }
    context.advance(Context::Unit::kReplicate, last - first);
  });
}

}  // namespace debiaslp::detail
