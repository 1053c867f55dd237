#include "inference/intervals/intervals.hpp"
#include "inference/intervals/quantile.hpp"
#include "inference/intervals/robust.hpp"

namespace debiaslp::detail {

void add_entry_intervals(const Estimate& estimate, const Tally& tally,
                         const PossibleValues* possible, Estimates& x, Context& context) {
  const double tail = estimate.tail();
  const double widening = small_sample_factor(estimate.data.observations(), tail);
  const int solved = tally.solved();
  const int extreme = tally.extreme();
  const int smoothed = tally.smoothed();
  for (Vector* column : {&x.standard_error, &x.low, &x.high}) column->resize(x.estimate.size());

  context.parallel_for(length(tally.stripes()), [&](int index, int /*worker*/) {
    context.check();
    const Tally::Stripe& stripe = tally.stripes()[index];
    Vector sorted;
    for (int i = 0; i < stripe.size; ++i) {
      const auto quantiles = [&](const Tails& tails, int count, int beyond) {
        tails.extremes(i, false, count, sorted);
        const double low = tail_quantile(sorted, count, beyond, tail);
        tails.extremes(i, true, count, sorted);
        return Range{low, -tail_quantile(sorted, count, beyond, tail)};
      };
      const int j = stripe.first + i;
      const Range debiased = quantiles(stripe.debiased, solved, extreme);
      Range range = basic_range(x.estimate[j], debiased);
      if (possible) {
        EntryTerms terms{x.estimate[j], debiased, x.plug_in[j],
                         quantiles(stripe.plug_in, solved, extreme).scaled(widening)};
        if (smoothed > 0) terms.smoothed = quantiles(stripe.smoothed, smoothed, 0);
        if (!estimate.contention.empty()) terms.doubt = estimate.contention[j];
        terms.bounds = {estimate.model().lower(j), estimate.model().upper(j)};
        range = robust_entry_range(terms);
        if (extreme == 0) range = range.clipped_to(possible->of_entry(j));
      }
      x.low[j] = range.low;
      x.high[j] = range.high;
      x.standard_error[j] = stripe.moments.standard_deviation(i, solved);
    }
  });
}

}  // namespace debiaslp::detail
