#pragma once

#include <debiaslp/infer.hpp>

#include "problem/model.hpp"

// Checks that several entry points share.
namespace debiaslp::detail {

void require_valid(const PenaltyPtr& penalty, double r, double cost_scale);
/// Returns `options`.
const InferOptions& checked(const InferOptions& options, const Model& model);
void require_valid_rhs(const Model& model, View<double> b);

}  // namespace debiaslp::detail
