#pragma once

#include "solver/iterate.hpp"

namespace debiaslp::detail {

/// Each sets λ, s and z of an iterate that is attached to `form`.

/// `least_x` is the size that the penalty gives to entries at zero.
void start_cold(const StandardForm& form, double least_x, Iterate& iterate, Context& context);

/// False if the point does not fit this form.
bool start_warm(const StandardForm& form, const WarmStart& warm, Iterate& iterate);

WarmStart record_warm_start(const StandardForm& form, double mu, Iterate& iterate);

}  // namespace debiaslp::detail
