#include <debiaslp/analysis_pair.hpp>

#include "api/arguments.hpp"
#include "api/deadline.hpp"
#include "inference/bootstrap/replicator.hpp"
#include "inference/inference.hpp"
#include "support/checks.hpp"

namespace debiaslp {

using namespace detail;

namespace {

template <class Kind>
[[noreturn]] void throw_named(const std::string& name, const Kind& error) {
  throw Kind(text(name, ": ", error.what()), error.rows(), error.variables());
}

/// Says which of the two analyses an error is about.
template <class Work>
void naming_errors(const std::string& name, const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    throw_named(name, error);
  } catch (const InfeasibleError& error) {
    throw_named(name, error);
  } catch (const UnboundedError& error) {
    throw_named(name, error);
  } catch (const ConvergenceError& error) {
    throw_named(name, error);
  } catch (const AssumptionError& error) {
    throw_named(name, error);
  }
}

}  // namespace

AnalysisPair::AnalysisPair(const std::vector<Side>& sides, const Control& control) {
  const Deadline deadline(control);
  // A bad option is not the fault of one side.
  checked(sides[0].options, sides[0].problem.model());
  for (const Side& side : sides) {
    names_.push_back(side.name);
    naming_errors(side.name, [&] {
      analyses_.emplace_back(side.problem, side.data, side.options, deadline.remaining());
    });
  }
}

void AnalysisPair::run(const Control& control) {
  Context context(control);
  const int planned[2] = {first().planned(), second().planned()};
  std::vector<std::unique_ptr<Replicator>> replicators(std::size_t{2} * context.max_workers());
  context.parallel_for(2 * std::max(planned[0], planned[1]), [&](int index, int worker) {
    context.check();
    const int side = index % 2;
    const int replicate = index / 2;
    if (replicate >= planned[side]) return;
    Inference& inference = analyses_[side].inference();
    naming_errors(names_[side], [&] {
      advising_on_r(inference.estimate().options.r > 0.0,
                    [&] { inference.run_one(replicate, replicators[2 * worker + side], context); });
    });
    context.advance(Context::Unit::kReplicate, planned[0] + planned[1]);
  });
  context.report_progress();
}

std::pair<Fit, Fit> AnalysisPair::fits(const Control& control) const {
  const Deadline deadline(control);
  Fit first_fit = analyses_[0].fit(control);
  return {std::move(first_fit), analyses_[1].fit(deadline.remaining())};
}

std::vector<Finding> AnalysisPair::findings_of(const Fit& first, const Fit& second) const {
  const std::vector<Finding>* found[2] = {&first.diagnostics.findings,
                                          &second.diagnostics.findings};
  std::vector<Finding> all;
  for (int side = 0; side < 2; ++side) {
    for (Finding finding : *found[side]) {
      const auto is_same = [&finding](const Finding& other) {
        return other.message == finding.message && other.actionable == finding.actionable;
      };
      const bool shared = std::any_of(found[1 - side]->begin(), found[1 - side]->end(), is_same);
      if (!shared) finding.message = text(names_[side], ": ", finding.message);
      if (!shared || side == 0) all.push_back(std::move(finding));
    }
  }
  return all;
}

}  // namespace debiaslp
