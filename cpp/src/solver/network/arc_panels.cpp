#include "solver/network/arc_panels.hpp"

namespace debiaslp::detail {
namespace {

// A missing arc takes as long as a real one here, but still far less than an arc elsewhere. Memory
// is what limits their number.
constexpr double kMostEntriesPerArc = 2.0;
constexpr double kMostStrayShare = 0.1;            // a stray takes ten times as long as an entry
constexpr std::size_t kParallelEntries = 1 << 18;  // whose pass repays starting a thread

int tail_count(const Graph& graph) { return graph.tails() > 0 ? graph.tails() : graph.nodes(); }
int head_count(const Graph& graph) { return graph.nodes() - graph.tails(); }

/// Calls visit(run, is_stray) in order.
template <class Visit>
void for_each_run(const Graph& graph, const Visit& visit) {
  std::pair next(0, 0);
  for (const Run& run : graph.runs()) {
    const bool is_stray = std::pair(run.tail, run.head) < next;
    if (!is_stray) next = {run.tail, run.head + run.length};
    visit(run, is_stray);
  }
}

}  // namespace

bool ArcPanels::suits(const Graph& graph, const Penalty& penalty) {
  if (!penalty.is_exponential() && !penalty.is_logarithm()) return false;
  if (1.0 * tail_count(graph) * head_count(graph) > kMostEntriesPerArc * graph.arcs()) return false;
  int strays = 0;
  for_each_run(graph, [&](const Run& run, bool is_stray) { strays += is_stray ? run.length : 0; });
  return strays <= kMostStrayShare * graph.arcs();
}

void ArcPanels::reset(const Graph& graph, bool is_log) {
  graph_ = &graph;
  is_log_ = is_log;
  tails_ = (tail_count(graph) + 1) / 2 * 2;
  heads_ = strips_for(head_count(graph)) * kStrip;
  table_.assign(static_cast<std::size_t>(tails_) * heads_, 0.0);
  for (std::vector<Sums>& sums : sums_) sums.resize(panels());
  least_.resize(panels());
  strays_.clear();
  first_stray_.clear();
  for_each_run(graph, [&](const Run& run, bool is_stray) {
    first_stray_.push_back(is_stray ? length(strays_) : -1);
    for (int k = 0; is_stray && k < run.length; ++k) {
      strays_.push_back({run.tail, run.head + k, 0.0, 0.0});
    }
  });
}

void ArcPanels::set_block(int block, const double* slope) {
  const auto reciprocals = kernels().reciprocals;
  for (const Run& run : graph_->runs_of_block(block)) {
    if (const int first = first_stray_[&run - graph_->runs().data()]; first >= 0) {
      for (int k = 0; k < run.length; ++k) strays_[first + k].inverse_slope = 1.0 / *slope++;
      continue;
    }
    const int end = run.head - graph_->tails() + run.length;
    for (int head = end - run.length; head < end;) {
      const int index = head / kPanelHeads;
      const int count = std::min(end, (index + 1) * kPanelHeads) - head;
      reciprocals(slope, count, entry(run.tail, head));
      slope += count;
      head += count;
    }
  }
}

double ArcPanels::remove(const Run& run, int k) {
  const int first = first_stray_[&run - graph_->runs().data()];
  return std::exchange(first >= 0 ? strays_[first + k].inverse_slope
                                  : *entry(run.tail, run.head + k - graph_->tails()),
                       0.0);
}

template <class Visit>
void ArcPanels::sweep(Context& context, const Visit& visit) {
  const int tasks = table_.size() < kParallelEntries ? 1 : panels();
  context.parallel_for(tasks, [&](int task, int /*worker*/) {
    context.check();
    for (int index = task; index < panels(); index += tasks) visit(index);
  });
}

Panel ArcPanels::panel(int index) {
  return {start(index), shift_.tails.data(), shift_.heads.data() + index * kPanelHeads,
          tails_,       width(index),        is_log_};
}

PanelSums ArcPanels::clear_sums(int which, int index) {
  Sums& sums = sums_[which][index];
  sums.tails.assign(tails_, 0.0);
  sums.heads.assign(width(index), 0.0);
  return {sums.tails.data(), sums.heads.data()};
}

void ArcPanels::collect(int which, double tail_sign, double head_sign, Vector& out) const {
  out.assign(graph_->nodes(), 0.0);
  const int tails = tail_count(*graph_);
  for (int index = 0; index < panels(); ++index) {
    const Sums& sums = sums_[which][index];
    for (int i = 0; i < tails; ++i) out[i] += tail_sign * sums.tails[i];
    const int first = graph_->tails() + index * kPanelHeads;
    const int heads = std::min(kPanelHeads, length(out) - first);
    for (int i = 0; i < heads; ++i) out[first + i] += head_sign * sums.heads[i];
  }
}

void ArcPanels::pad(const Vector& by_node, Sums& out) const {
  out.tails.assign(by_node.begin(), by_node.begin() + tail_count(*graph_));
  out.tails.resize(tails_, 0.0);
  out.heads.assign(by_node.begin() + graph_->tails(), by_node.end());
  out.heads.resize(heads_, 0.0);
}

double ArcPanels::follow_strays(const Vector& shift, bool rebases, Vector& change, Vector& weight) {
  double least = 1.0;
  for (Stray& arc : strays_) {
    const double ratio = 1.0 + arc.inverse_slope * (shift[arc.head] - shift[arc.tail]);
    least = std::min(least, ratio);
    const double inverse = arc.inverse_slope / ratio;
    if (rebases) arc.inverse_slope = inverse;
    const double u = is_log_ ? -inverse : std::log(ratio);
    arc.weight = is_log_ ? inverse * inverse : inverse;
    change[arc.tail] += u;
    change[arc.head] -= u;
    weight[arc.tail] += arc.weight;
    weight[arc.head] += arc.weight;
  }
  return least;
}

double ArcPanels::follow(const Vector& shift, bool rebases, Vector& change, Vector& weight,
                         Context& context) {
  pad(shift, shift_);
  sweep(context, [&](int index) {
    least_[index] =
        kernels().follow_panel(panel(index), rebases, clear_sums(0, index), clear_sums(1, index));
  });
  if (rebases) pad(Vector(shift.size(), 0.0), shift_);
  // Under log, u = −1 / slope.
  const double sign = is_log_ ? -1.0 : 1.0;
  collect(0, sign, -sign, change);
  collect(1, 1.0, 1.0, weight);
  const double least = follow_strays(shift, rebases, change, weight);
  if (!std::isfinite(sum_abs(weight))) return 0.0;
  return std::min(least, *std::min_element(least_.begin(), least_.end()));
}

void ArcPanels::multiply(const Vector& v, Vector& out, Context& context) {
  pad(v, v_);
  sweep(context, [&](int index) {
    kernels().diffuse_panel(panel(index), v_.tails.data(), v_.heads.data() + index * kPanelHeads,
                            clear_sums(0, index));
  });
  collect(0, 1.0, -1.0, out);
  for (const Stray& arc : strays_) {
    const double flow = arc.weight * (v[arc.tail] - v[arc.head]);
    out[arc.tail] += flow;
    out[arc.head] -= flow;
  }
}

}  // namespace debiaslp::detail
