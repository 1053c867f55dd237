#include "inference/tuning/plug_in_probe.hpp"

#include <debiaslp/error.hpp>

namespace debiaslp::detail {
namespace {

constexpr std::uint64_t kProbeSeed = 0x6775617264;
// Draws for each replicate wanted, where many are infeasible.
constexpr int kMostDraws = 3;

}  // namespace

PlugInProbe::PlugInProbe(const Presolve& presolve, const Resampler& data, bool chained)
    : data_(data), work_(presolve) {
  if (chained) work_.chain_plain_solves();
}

void PlugInProbe::extend(int count, Context& context,
                         const std::function<void(const Vector&, const PlainSolution&)>& visit) {
  Vector b;
  for (; feasible_ < count && drawn_ < kMostDraws * count; ++drawn_) {
    data_.draw(kProbeSeed, drawn_, b);
    try {
      work_.load(b, context);
      visit(b, work_.plain(context));
      ++feasible_;
    } catch (const InfeasibleError&) {
      continue;  // It has no plug-in to measure. The bootstrap counts and reports such draws.
    }
  }
}

}  // namespace debiaslp::detail
