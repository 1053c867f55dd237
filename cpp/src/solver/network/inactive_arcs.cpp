#include "solver/network/inactive_arcs.hpp"

#include <iterator>

namespace debiaslp::detail {
namespace {

constexpr double kLeastShare = 0.05;
// A slope that falls further loses digits in the table, and a panel's product may underflow.
constexpr double kLeastMovedShare = 0.01;
// From this ratio an update costs about as much as a step.
constexpr double kArcsPerWorkingArc = 25.0;

}  // namespace

void InactiveArcs::attach(const Graph& graph, const StandardForm& whole, const Smoothing& smoothing,
                          const std::vector<int>& working, const Vector& reference_dual) {
  graph_ = &graph;
  whole_ = whole;
  smoothing_ = smoothing;
  working_ = &working;
  reference_ = reference_dual;
  remaining_b_.resize(graph.nodes());
  if (!panels_are_filled_) uses_panels_ = ArcPanels::suits(graph, *smoothing.penalty);
  panels_are_current_ = false;
  d_.resize(uses_panels_ ? 0 : graph.arcs());
  working_start_.clear();
  for (int block = 0; block <= blocks_for(graph.arcs()); ++block) {
    const auto first = std::lower_bound(working.begin(), working.end(), block * kBlock);
    working_start_.push_back(static_cast<int>(first - working.begin()));
  }
}

View<int> InactiveArcs::working_in(int block) const {
  return {working_->data() + working_start_[block],
          static_cast<std::size_t>(working_start_[block + 1] - working_start_[block])};
}

bool InactiveArcs::evaluate(int block, const Vector& dual, double least_share,
                            Values& values) const {
  const int first = block * kBlock;
  const double* cost = whole_.cost.data() + first;
  const View<int> working = working_in(block);
  values.size = std::min(kBlock, graph_->arcs() - first);
  // For now u and du hold Aᵀλ, here and at the reference. Working arcs get a harmless stand-in.
  whole_.a->gather(block, dual.data(), values.u);
  if (least_share > 0.0) whole_.a->gather(block, reference_.data(), values.du);
  for (const int arc : working) {
    const int k = arc - first;
    values.u[k] = values.du[k] = cost[k] - std::abs(cost[k]) - smoothing_.cost_scale;
  }
  const double margin = kernels().inactive_slopes(
      cost, values.u, least_share > 0.0 ? values.du : values.u, values.size, least_share,
      1.0 / smoothing_.cost_scale, values.slope);
  if (!(margin > 0.0)) return false;
  smoothing_.penalty->invert_slope(values.slope, values.size, values.u, values.du);
  for (const int arc : working) {
    values.u[arc - first] = values.du[arc - first] = 0.0;
    values.slope[arc - first] = kInfinity;
  }
  return true;
}

template <class Visit>
void InactiveArcs::sweep(Context& context, const Visit& visit) {
  const int blocks = blocks_for(graph_->arcs());
  context.parallel_for(kParts, [&](int part, int /*worker*/) {
    for (Vector& sum : sums_[part]) sum.assign(graph_->nodes(), 0.0);
    for (int block = part * blocks / kParts; block < (part + 1) * blocks / kParts; ++block) {
      if (block % 1024 == 1023) context.check();
      visit(block, sums_[part][0].data(), sums_[part][1].data());
    }
  });
}

void InactiveArcs::collect(int which, Vector& out) const {
  out.assign(graph_->nodes(), 0.0);
  for (const auto& sums : sums_) {
    for (int i = 0; i < length(out); ++i) out[i] += sums[which][i];
  }
}

bool InactiveArcs::update(const Vector& dual, Context& context) {
  if (!(uses_panels_ ? update_panels(dual, context) : update_arcs(dual, context))) return false;
  for (int i = 0; i < graph_->nodes(); ++i) {
    remaining_b_[i] = whole_.b[i] + smoothing_.r * remaining_b_[i];
  }
  return true;
}

int InactiveArcs::steps_per_update() const {
  return graph_->arcs() < kArcsPerWorkingArc * length(*working_) ? 2 : 3;
}

/// Like update_panels, it leaves A u in remaining_b_.
bool InactiveArcs::update_arcs(const Vector& dual, Context& context) {
  std::atomic<bool> inside{true};
  sweep(context, [&](int block, double* balance, double* weight) {
    Values values;
    if (!inside || !evaluate(block, dual, kLeastShare, values)) {
      inside = false;
      return;
    }
    const View<Run> runs = graph_->runs_of_block(block);
    kernels().scatter(runs.data(), length(runs), values.u, balance);
    kernels().weigh(runs.data(), length(runs), smoothing_.r / smoothing_.cost_scale, values.du,
                    values.slope, d_.data() + runs[0].first, weight);
  });
  collect(0, remaining_b_);
  collect(1, diagonal_);
  return inside;
}

bool InactiveArcs::fill_panels(Context& context) {
  const bool is_log = smoothing_.penalty->is_logarithm();
  panels_.reset(*graph_, is_log);
  std::atomic<bool> inside{true};
  sweep(context, [&](int block, double* balance, double* /*unused*/) {
    Values values;
    if (!inside || !evaluate(block, reference_, 0.0, values)) {
      inside = false;
      return;
    }
    panels_.set_block(block, values.slope);
    if (!is_log) whole_.a->scatter(block, values.u, balance);
  });
  collect(0, reference_flow_);
  panels_are_filled_ = inside;
  ++fills_;
  return inside;
}

/// Leaves A u in remaining_b_, and returns the least share of its slope that an arc has kept.
double InactiveArcs::follow_panels(const Vector& dual, bool rebases, Context& context) {
  shift_.resize(dual.size());
  for (int i = 0; i < length(dual); ++i) {
    shift_[i] = (dual[i] - panel_reference_[i]) / smoothing_.cost_scale;
  }
  const double least = panels_.follow(shift_, rebases, remaining_b_, diagonal_, context);
  for (int i = 0; i < length(dual); ++i) {
    remaining_b_[i] += reference_flow_[i];
    diagonal_[i] *= smoothing_.r / smoothing_.cost_scale;
  }
  return least;
}

/// Takes the panels to the new working set and reference, for the price of an update.
bool InactiveArcs::move_panels(Context& context) {
  const bool is_log = smoothing_.penalty->is_logarithm();
  auto run = graph_->runs().begin();
  std::vector<int> added;
  std::set_difference(working_->begin(), working_->end(), panel_working_.begin(),
                      panel_working_.end(), std::back_inserter(added));
  for (const int arc : added) {
    while (run->first + run->length <= arc) ++run;
    const double inverse_slope = panels_.remove(*run, arc - run->first);
    if (is_log || inverse_slope == 0.0) continue;
    const double u = -std::log(inverse_slope);
    reference_flow_[run->tail] -= u;
    reference_flow_[run->head + arc - run->first] += u;
  }
  if (!(follow_panels(reference_, true, context) > kLeastMovedShare)) return false;
  if (!is_log) reference_flow_ = remaining_b_;
  return true;
}

bool InactiveArcs::update_panels(const Vector& dual, Context& context) {
  if (!panels_are_current_) {
    const bool is_moved = panels_are_filled_ && move_panels(context);
    if (!is_moved && !fill_panels(context)) return false;
    panel_reference_ = reference_;
    panel_working_ = *working_;
    panels_are_current_ = true;
    if (is_moved && dual == reference_) return true;
  }
  return follow_panels(dual, false, context) > kLeastShare;
}

void InactiveArcs::multiply(const Vector& v, Vector& out, Context& context) {
  if (uses_panels_) {
    panels_.multiply(v, out, context);
    for (double& value : out) value *= smoothing_.r / smoothing_.cost_scale;
    return;
  }
  sweep(context, [&](int block, double* sum, double* /*unused*/) {
    const View<Run> runs = graph_->runs_of_block(block);
    kernels().diffuse(runs.data(), length(runs), d_.data() + runs[0].first, v.data(), sum);
  });
  collect(0, out);
}

// Rounding may put an arc outside here that the panels had inside. NaN then fails the certificate.
void InactiveArcs::expand(const Vector& dual, double* x, Context& context) {
  sweep(context, [&](int block, double* /*unused*/, double* /*unused*/) {
    Values values;
    const double scale = evaluate(block, dual, 0.0, values) ? -smoothing_.r : std::nan("");
    for (int k = 0; k < values.size; ++k) x[block * kBlock + k] = scale * values.u[k];
  });
}

Vector InactiveArcs::weights(const Vector& dual, Context& context) {
  Vector d(graph_->arcs());
  sweep(context, [&](int block, double* /*unused*/, double* /*unused*/) {
    Values values;
    evaluate(block, dual, 0.0, values);
    for (int k = 0; k < values.size; ++k) {
      d[block * kBlock + k] = smoothing_.r / smoothing_.cost_scale * values.du[k] / values.slope[k];
    }
  });
  return d;
}

}  // namespace debiaslp::detail
