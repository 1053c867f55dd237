#include "inference/bootstrap/bootstrap.hpp"

#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

/// One thread's memory for its replicates.
class Replicator {
 public:
  explicit Replicator(const Estimate& estimate) : estimate_(estimate), work_(*estimate.presolve) {}

  void run(int replicate, Tally& tally, Context& context) {
    estimate_.data.draw(estimate_.options.seed, replicate, b_);
    if (b_ == estimate_.data.b()) {
      tally.add(replicate, estimate_.outputs, 0);
      return;
    }
    const std::int64_t before = work_.solver.iterations();
    try {
      solve(context);
    } catch (const InfeasibleError&) {
      tally.add_infeasible(replicate);
      return;
    } catch (const ConvergenceError& error) {
      throw ConvergenceError(text("Replicate ", replicate, " failed. ", error.what()));
    }
    tally.add(replicate, outputs_, work_.solver.iterations() - before);
  }

 private:
  void solve(Context& context) {
    const Smoothing& smoothing = estimate_.tuning->smoothing;
    Backend& backend = *work_.backend;
    backend.load(b_, context);
    if (estimate_.options.method == Method::kRobust || smoothing.r == 0.0) {
      backend.solve_plain(work_.solver, outputs_.plug_in, nullptr, context);
      estimate_.summarize(outputs_.plug_in, outputs_.plug_in_summaries);
    } else {
      backend.require_feasible(work_.solver, context);
    }
    if (smoothing.r == 0.0) {
      outputs_.x = outputs_.plug_in;
    } else {
      work_.solve(smoothing, &estimate_.warm[0], at_r_, context);
      // Under log, the solution at r lies on the way to the one at r/2.
      const bool on_the_way = smoothing.penalty->is_logarithm() && !backend.suits_working_set();
      const WarmStart own = on_the_way ? work_.solver.last_point() : WarmStart{};
      work_.solve(smoothing.halved(), on_the_way ? &own : &estimate_.warm[1], outputs_.x, context);
      extrapolate(at_r_, outputs_.x);
      backend.restore_unpenalized(outputs_.x);
    }
    estimate_.summarize(outputs_.x, outputs_.summaries);
  }

  const Estimate& estimate_;
  Workspace work_;
  Vector b_;
  Vector at_r_;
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
