#include <debiaslp/infer.hpp>

#include "api/arguments.hpp"
#include "api/sense.hpp"
#include "inference/inference.hpp"
#include "support/checks.hpp"

namespace debiaslp {

using namespace detail;

namespace {

Fit users_fit(const Inference& inference, Context& context) {
  Fit fit = inference.fit(context);
  to_users_sense(inference.estimate().problem, fit);
  return fit;
}

Fit analyse(const Problem& problem, const Dataset& data, const InferOptions& options,
            Context& context) {
  return advising_on_r(options.r > 0.0, [&] {
    Inference inference(problem, data, checked(options, problem.model()), context);
    inference.run(0, inference.planned(), context);
    return users_fit(inference, context);
  });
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

struct Analysis::State : Inference {
  using Inference::Inference;
};

Analysis::Analysis(const Problem& problem, const Dataset& data, const InferOptions& options,
                   const Control& control) {
  Context context(control);
  state_ = advising_on_r(options.r > 0.0, [&] {
    return std::make_unique<State>(problem, data, checked(options, problem.model()), context);
  });
}

Analysis::Analysis(Analysis&&) noexcept = default;
Analysis& Analysis::operator=(Analysis&&) noexcept = default;
Analysis::~Analysis() = default;

Inference& Analysis::inference() { return *state_; }

const Inference& Analysis::inference() const { return *state_; }

int Analysis::planned() const { return state_->planned(); }

int Analysis::completed() const { return state_->completed(); }

void Analysis::run(int first, int last, const Control& control) {
  if (first < 0 || first > last || last > planned()) {
    throw InputError(text("first and last are ", first, " and ", last, ". Pass a range within the ",
                          planned(), " planned replicates."));
  }
  Context context(control);
  advising_on_r(state_->estimate().options.r > 0.0, [&] { state_->run(first, last, context); });
  context.report_progress();
}

std::vector<double> Analysis::take() { return state_->take(); }

void Analysis::merge(View<double> summary) { state_->merge(summary); }

Fit Analysis::fit(const Control& control) const {
  Context context(control);
  return users_fit(*state_, context);
}

}  // namespace debiaslp
