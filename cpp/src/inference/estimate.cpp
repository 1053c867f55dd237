#include "inference/estimate.hpp"

#include <debiaslp/limits.hpp>

#include "inference/linear_map.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

InferOptions checked(InferOptions options, const Model& model) {
  require_valid(options.penalty, options.r.value_or(1.0), options.cost_scale.value_or(1.0));
  if (!(options.confidence_level > 0.0 && options.confidence_level < 1.0)) {
    throw InputError(text("confidence_level is ", options.confidence_level,
                          ". Pass a fraction between 0 and 1, such as 0.95."));
  }
  if (options.method != Method::kNormal &&
      (options.n_resamples < 1 || options.n_resamples > static_cast<int>(limits::kResamples))) {
    throw InputError(text("n_resamples is ", options.n_resamples,
                          ". Pass a number from 1 to the limit of ", limits::kResamples, "."));
  }
  if (options.functionals) {
    require_length(options.functionals->map().inputs(), model.variables(), "Each of functionals",
                   "one for each entry of x, in C order");
  }
  return options;
}

}  // namespace

Estimate::Estimate(Problem problem, const Dataset& dataset, InferOptions given, Context& context)
    : problem_(std::move(problem)),
      options(checked(std::move(given), model())),
      data(model(), dataset, context),
      program(model().program(data.b(), {data.sigma(), true, !options.r}, context)) {
  const bool normal = options.method == Method::kNormal;
  workspaces.reserve(2);
  Workspace& work = workspaces.emplace_back(*program);
  work.instance->load(data.b(), context);
  tuning.emplace(*program, data, options, work, context);
  work.instance->solve_plain(work.solver, outputs.plug_in, nullptr, context);
  work.form = work.instance->standard_form(options.penalty->is_barrier(), context);
  optimum.emplace(*program, *work.instance, work.form, work.solver, context);
  forced = work.instance->forced_variables();

  const Smoothing& smoothing = tuning->smoothing;
  if (smoothing.r == 0.0) {
    outputs.x = outputs.plug_in;
  } else {
    Vector at_r;
    warm[0] = work.solve_for_neighbours(smoothing, tuning->pilot ? &*tuning->pilot : nullptr, at_r,
                                        context);
    if (normal) workspaces.emplace_back(*program).instance->load(data.b(), context);
    warm[1] =
        workspaces.back().solve_for_neighbours(smoothing.halved(), &warm[0], outputs.x, context);
    extrapolate(at_r, outputs.x);
    work.instance->settle(outputs.x);
  }
  summarize(outputs.x, outputs.summaries);
  summarize(outputs.plug_in, outputs.plug_in_summaries);
  if (!normal) workspaces.clear();
}

int Estimate::summary_count() const {
  return 1 + (options.functionals ? options.functionals->map().outputs() : 0);
}

void Estimate::summarize(const Vector& x, Vector& summaries) const {
  summaries.resize(summary_count());
  summaries[0] = model().value(x);
  if (options.functionals) options.functionals->map().apply(x, summaries.data() + 1);
}

}  // namespace debiaslp::detail
