#pragma once

#include <debiaslp/error.hpp>
#include <debiaslp/infer.hpp>

#include "problem/model.hpp"

// Checks that several entry points share.
namespace debiaslp::detail {

void require_valid(const PenaltyPtr& penalty, double r, double cost_scale);
void require_valid_level(double confidence_level);
void require_valid_resamples(int n_resamples);
/// Returns `options`.
InferOptions checked(const InferOptions& options, const Model& model);
void require_valid_rhs(const Model& model, View<double> b);

/// Runs `work`. If it does not converge and the caller chose r, the error says to change r too.
template <class Work>
auto advising_on_r(bool r_is_given, const Work& work) {
  try {
    return work();
  } catch (const ConvergenceError& error) {
    if (!r_is_given) throw;
    throw ConvergenceError(
        std::string(error.what()) + " Or choose r nearer the size of the entries of b.",
        error.rows(), error.variables());
  }
}

}  // namespace debiaslp::detail
