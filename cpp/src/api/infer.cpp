#include <debiaslp/infer.hpp>

#include "api/arguments.hpp"
#include "api/sense.hpp"
#include "inference/bootstrap/bootstrap.hpp"
#include "inference/diagnostics.hpp"
#include "inference/intervals/intervals.hpp"
#include "support/checks.hpp"

namespace debiaslp {

using namespace detail;

namespace {

/// An estimate, and either its replicates so far or its finished normal intervals.
struct Progress {
  Progress(const Problem& problem, const Dataset& data, const InferOptions& options,
           Context& context)
      : estimate(problem, data, checked(options, problem.model()), context) {
    if (options.method != Method::kNormal) {
      tally.emplace(estimate);
      return;
    }
    normal_fit = point_estimates();
    add_normal_intervals(estimate, normal_fit, context);
  }

  int planned() const { return tally ? estimate.options.n_resamples : 0; }

  Fit point_estimates() const {
    const Outputs& outputs = estimate.outputs;
    Fit fit;
    fit.x.estimate = outputs.x;
    fit.x.plug_in = outputs.plug_in;
    fit.value.estimate = {outputs.summaries[0]};
    fit.value.plug_in = {outputs.plug_in_summaries[0]};
    fit.functionals.estimate.assign(outputs.summaries.begin() + 1, outputs.summaries.end());
    fit.functionals.plug_in.assign(outputs.plug_in_summaries.begin() + 1,
                                   outputs.plug_in_summaries.end());
    fit.r = estimate.tuning->smoothing.r;
    fit.cost_scale = estimate.tuning->smoothing.cost_scale;
    fit.column_scale = estimate.presolve->column_scale();
    fit.row_scale = estimate.presolve->row_scale();
    fit.shadow_prices = estimate.shadow_prices;
    return fit;
  }

  Fit fit(Context& context) const {
    Fit result = tally ? point_estimates() : normal_fit;
    if (tally) add_bootstrap_intervals(estimate, *tally, result, context);
    diagnose(estimate, result);
    to_users_sense(estimate.problem, result);
    return result;
  }

  Estimate estimate;
  std::optional<Tally> tally;
  Fit normal_fit;
};

Fit analyse(const Problem& problem, const Dataset& data, const InferOptions& options,
            Context& context) {
  Progress progress(problem, data, options, context);
  if (progress.tally)
    run_replicates(progress.estimate, 0, progress.planned(), *progress.tally, context);
  return progress.fit(context);
}

}  // namespace

Fit infer(const Problem& problem, const Dataset& data, const InferOptions& options,
          const Control& control) {
  Context context(control);
  Fit fit = analyse(problem, data, options, context);
  context.report_progress();
  return fit;
}

std::vector<Outcome> infer_many(const Problem& problem, const std::vector<Dataset>& datasets,
                                const InferOptions& options, const Control& control) {
  Context context(control, Context::Unit::kDataset);
  std::vector<Outcome> outcomes(datasets.size());
  try {
    context.parallel_for(length(datasets), [&](int index, int /*worker*/) {
      context.check();
      InferOptions own = options;
      own.seed += index;
      try {
        outcomes[index].fit = analyse(problem, datasets[index], own, context);
      } catch (...) {
        rethrow_if_thread_is_ending();
        outcomes[index].error = std::current_exception();
      }
      context.advance(Context::Unit::kDataset, length(datasets));
    });
    context.report_progress();
  } catch (const Error&) {
    for (Outcome& outcome : outcomes) {
      if (!outcome.fit && !outcome.error) outcome.error = std::current_exception();
    }
  }
  return outcomes;
}

struct Analysis::State : Progress {
  using Progress::Progress;
};

Analysis::Analysis(const Problem& problem, const Dataset& data, const InferOptions& options,
                   const Control& control) {
  Context context(control);
  state_ = std::make_unique<State>(problem, data, options, context);
}

Analysis::Analysis(Analysis&&) noexcept = default;
Analysis& Analysis::operator=(Analysis&&) noexcept = default;
Analysis::~Analysis() = default;

int Analysis::planned() const { return state_->planned(); }

int Analysis::completed() const {
  return state_->tally ? planned() - state_->tally->count(Tally::Status::kMissing) : 0;
}

void Analysis::run(int first, int last, const Control& control) {
  if (first < 0 || first > last || last > planned()) {
    throw InputError(text("first and last are ", first, " and ", last, ". Pass a range within the ",
                          planned(), " planned replicates."));
  }
  Context context(control);
  if (state_->tally) run_replicates(state_->estimate, first, last, *state_->tally, context);
  context.report_progress();
}

std::vector<double> Analysis::take() {
  if (!state_->tally) return {};
  Vector summary = state_->tally->write();
  state_->tally.emplace(state_->estimate);
  return summary;
}

void Analysis::merge(View<double> summary) {
  if (state_->tally) state_->tally->merge(summary);
}

Fit Analysis::fit(const Control& control) const {
  Context context(control);
  return state_->fit(context);
}

}  // namespace debiaslp
