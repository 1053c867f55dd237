#include "inference/inference.hpp"

#include "inference/bootstrap/fingerprint.hpp"
#include "inference/bootstrap/replicator.hpp"
#include "inference/diagnostics.hpp"
#include "inference/intervals/intervals.hpp"
#include "inference/sampling_designs.hpp"
#include "problem/certificate.hpp"

namespace debiaslp::detail {

Inference::Inference(const Problem& problem, const Dataset& data, const InferOptions& options,
                     Context& context)
    : estimate_(problem, data, with_supplied_draws(options, data), context) {
  if (options.method != Method::kNormal) {
    tally_.emplace(estimate_);
    return;
  }
  normal_fit_ = point_estimates();
  add_normal_intervals(estimate_, normal_fit_, context);
}

void Inference::run(int first, int last, Context& context) {
  std::vector<std::unique_ptr<Replicator>> replicators(context.max_workers());
  context.parallel_for(last - first, [&](int index, int worker) {
    context.check();
    run_one(first + index, replicators[worker], context);
    context.advance(Context::Unit::kReplicate, last - first);
  });
}

void Inference::run_one(int replicate, std::unique_ptr<Replicator>& replicator, Context& context) {
  if (tally_->has(replicate)) return;
  if (!replicator) replicator = std::make_unique<Replicator>(estimate_);
  tally_->add(replicate, replicator->run(replicate, context));
}

double Inference::own_fingerprint() {
  if (!fingerprint_) fingerprint_ = fingerprint(estimate_);
  return *fingerprint_;
}

Vector Inference::take() {
  if (!tally_) return {};
  Vector summary{own_fingerprint()};
  tally_->write(summary);
  tally_.emplace(estimate_);
  return summary;
}

void Inference::merge(View<double> summary) {
  if (!tally_ && summary.empty()) return;
  Reader in(summary);
  if (*in.take(1) != own_fingerprint()) {
    throw InputError(
        "summary comes from another analysis. Pass what take() returned for the same problem, "
        "data, options and seed.");
  }
  tally_->merge(in);
}

Fit Inference::point_estimates() const {
  const Outputs& outputs = estimate_.outputs;
  const Presolve& presolve = *estimate_.observed.anchor.presolve;
  Fit fit;
  fit.x.estimate = outputs.x;
  fit.x.plug_in = outputs.plug_in;
  fit.value.estimate = {outputs.summaries[0]};
  fit.value.plug_in = {outputs.plug_in_summaries[0]};
  fit.functionals.estimate.assign(outputs.summaries.begin() + 1, outputs.summaries.end());
  fit.functionals.plug_in.assign(outputs.plug_in_summaries.begin() + 1,
                                 outputs.plug_in_summaries.end());
  fit.r = estimate_.tuning->smoothing.r;
  fit.cost_scale = estimate_.tuning->smoothing.cost_scale;
  fit.column_scale = presolve.column_scale();
  fit.row_scale = presolve.row_scale();
  fit.shadow_prices = estimate_.shadow_prices;
  fit.diagnostics.certificate = estimate_.certificate;
  return fit;
}

void Inference::add_bootstrap_intervals(Fit& fit, Context& context) const {
  std::optional<PossibleValues> bounds;
  const PossibleValues* possible =
      estimate_.is_robust() ? &bounds.emplace(estimate_.model(), estimate_.data) : nullptr;
  add_cost_interval(estimate_, *tally_, possible, fit.value);
  if (estimate_.options.entrywise)
    add_entry_intervals(estimate_, *tally_, possible, fit.x, context);
  if (estimate_.options.functionals) {
    add_functional_intervals(estimate_, *tally_, possible, fit.functionals);
  }
  fit.diagnostics.infeasible_replicates = tally_->projected() + tally_->extreme();
  fit.diagnostics.iterations = tally_->newton_steps();
  accumulate(fit.diagnostics.certificate, tally_->certificate());
  fit.n_resamples = tally_->completed();
}

Fit Inference::fit(Context& context) const {
  Fit result = tally_ ? point_estimates() : normal_fit_;
  if (tally_) add_bootstrap_intervals(result, context);
  widen_for_few_clusters(estimate_, result);
  diagnose(estimate_, result);
  note_supplied_draws(estimate_, result);
  return result;
}

CostTerms Inference::cost_terms() const {
  return detail::cost_terms(estimate_, *tally_, PossibleValues(estimate_.model(), estimate_.data));
}

}  // namespace debiaslp::detail
