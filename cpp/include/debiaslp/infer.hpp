#pragma once

#include <cstdint>
#include <debiaslp/control.hpp>
#include <debiaslp/data.hpp>
#include <debiaslp/fit.hpp>
#include <debiaslp/functionals.hpp>
#include <debiaslp/penalty.hpp>
#include <debiaslp/problem.hpp>
#include <exception>
#include <memory>
#include <optional>
#include <vector>

namespace debiaslp {

namespace detail {
class Inference;
}

enum class Method : std::uint8_t {
  kRobust,  ///< the cost's bracket, and basic intervals widened by the plug-in's bootstrap
  kBasic,   ///< the basic bootstrap interval of the debiased estimate
  kNormal,  ///< the delta method, with no resampling
};

/// What becomes of a replicate whose plain program is infeasible.
enum class Infeasible : std::uint8_t {
  /// It moves to the nearest feasible b, as does an estimate that is infeasible within its noise.
  kProject,
  /// It counts as extreme in both tails.
  kExtreme,
};

struct InferOptions {
  PenaltyPtr penalty = exp_penalty();
  /// Chosen from the data if empty.
  std::optional<double> r;
  /// If empty: 1 when r is given, else chosen from the data.
  std::optional<double> cost_scale;
  Method method = Method::kRobust;
  double confidence_level = 0.95;
  int n_resamples = 999;
  /// One seed gives the same bits for any number of workers.
  std::uint64_t seed = 0;
  std::optional<Functionals> functionals;
  /// False skips the intervals of x.
  bool entrywise = true;
  /// If empty: kExtreme for the basic method, else kProject.
  std::optional<Infeasible> infeasible = std::nullopt;
};

Fit infer(const Problem& problem, const Dataset& data, const InferOptions& options = {},
          const Control& control = {});

/// A fit, or the error that prevented it.
struct Outcome {
  std::optional<Fit> fit;
  std::exception_ptr error;
};

/// Data set i is analysed with the seed `options.seed + i`. After a timeout or a cancellation,
/// the unfinished data sets hold that error.
std::vector<Outcome> infer_many(const Problem& problem, const std::vector<Dataset>& datasets,
                                const InferOptions& options = {}, const Control& control = {});

/// `infer` in steps, to keep what was finished after a timeout or to share out the replicates.
/// One thread at a time may use an Analysis.
class Analysis {
 public:
  /// Computes the estimate.
  Analysis(const Problem& problem, const Dataset& data, const InferOptions& options,
           const Control& control = {});
  Analysis(Analysis&&) noexcept;
  Analysis& operator=(Analysis&&) noexcept;
  ~Analysis();

  /// The replicates that a complete run has; 0 if the method or the data need none.
  int planned() const;
  int completed() const;

  /// Adds replicates first, …, last − 1. If it throws, those that finished stay added,
  /// except that after std::bad_alloc the Analysis must be discarded.
  void run(int first, int last, const Control& control = {});

  /// Removes the replicates run so far, and returns a summary for `merge`. The summary is for
  /// transfer between identical builds, not for storage.
  std::vector<double> take();

  /// Adds the replicates that another Analysis with the same arguments ran, and refuses others.
  void merge(View<double> summary);

  /// The result from the replicates added so far.
  Fit fit(const Control& control = {}) const;

  detail::Inference& inference();
  const detail::Inference& inference() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace debiaslp
