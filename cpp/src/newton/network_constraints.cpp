#include "newton/network_constraints.hpp"

namespace debiaslp::detail {
namespace {

// With this many entries for each arc, a dense matrix is still faster than a factor that fills in.
constexpr double kDenseEntriesPerArc = 16.0;

bool is_small_transport(const Graph& graph) {
  const int tails = graph.tails();
  const int heads = graph.nodes() - tails;
  const std::vector<Run>& runs = graph.runs();
  if (tails == 0 || std::max(tails, heads) > kSmallSide || length(runs) != tails) return false;
  for (int tail = 0; tail < tails; ++tail) {
    if (runs[tail].tail != tail || runs[tail].length != heads) return false;
  }
  return true;
}
static_assert(kSmallSide * kSmallSide <= kBlock, "A small transport is scattered as one block.");

}  // namespace

NetworkConstraints::Layout NetworkConstraints::layout_of(const Graph& graph) {
  if (is_small_transport(graph)) return Layout::kSmallTransport;
  const double nodes = graph.nodes();
  const double room = kDenseEntriesPerArc * graph.arcs();
  if (graph.tails() > 0 && graph.tails() * (nodes - graph.tails()) <= room) {
    return Layout::kBipartite;
  }
  return nodes * nodes <= room ? Layout::kDense : Layout::kSparse;
}

std::shared_ptr<const EliminationOrder> NetworkConstraints::sparse_order(
    const Graph& graph, Context& context, const OrderProposal& proposal) {
  if (layout_of(graph) != Layout::kSparse) return nullptr;
  std::vector<int> degree(graph.nodes(), 0);
  graph.for_each_arc([&](int /*arc*/, int tail, int head) {
    ++degree[tail];
    ++degree[head];
  });
  Neighbours neighbours(graph.nodes());
  for (int node = 0; node < graph.nodes(); ++node) neighbours[node].reserve(degree[node]);
  graph.for_each_arc([&](int /*arc*/, int tail, int head) {
    neighbours[tail].push_back(head);
    neighbours[head].push_back(tail);
  });
  return std::make_shared<EliminationOrder>(neighbours, context, proposal);
}

void NetworkConstraints::attach(const Graph& graph, std::shared_ptr<const EliminationOrder> order) {
  graph_ = &graph;
  // The same order means the same arcs.
  allocated_ = allocated_ && order && order == order_;
  order_ = std::move(order);
  layout_ = layout_of(graph);
}

void NetworkConstraints::allocate(Context& context) {
  if (layout_ == Layout::kSparse) {
    sparse_.emplace(order_ ? order_ : sparse_order(*graph_, context));
    Edges ends;
    ends.reserve(columns());
    graph_->for_each_arc([&](int /*arc*/, int tail, int head) { ends.emplace_back(tail, head); });
    sparse_->set_edges(ends);
  } else if (layout_ == Layout::kSmallTransport) {
    if (!small_) small_ = std::make_unique<SmallFactor>();
    small_->tails = graph_->tails();
    small_->heads = rows() - graph_->tails();
  } else {
    const int tails = layout_ == Layout::kBipartite ? graph_->tails() : 0;
    dense_.resize(rows() - tails);
    padded_.assign(dense_.negated().padded_rows(), 0.0);
    coupling_.resize(rows() - tails, tails);
    coupling_.set_zero(context);
    tail_scale_.assign(coupling_.padded_columns(), 0.0);
    tail_work_.assign(coupling_.padded_columns(), 0.0);
  }
  allocated_ = true;
}

void NetworkConstraints::gather(int block, const double* dual, double* out) const {
  if (layout_ == Layout::kSmallTransport) {
    kernels().gather_small(graph_->tails(), graph_->nodes() - graph_->tails(), dual, out);
    return;
  }
  const View<Run> runs = graph_->runs_of_block(block);
  kernels().gather(runs.data(), length(runs), dual, out);
}

void NetworkConstraints::scatter(int block, const double* x, double* rows) const {
  if (layout_ == Layout::kSmallTransport) {
    kernels().scatter_small(graph_->tails(), graph_->nodes() - graph_->tails(), x, rows);
    return;
  }
  const View<Run> runs = graph_->runs_of_block(block);
  kernels().scatter(runs.data(), length(runs), x, rows);
}

void NetworkConstraints::factor(const double* d, Context& context) {
  if (!allocated_) allocate(context);
  if (layout_ == Layout::kSmallTransport) {
    kernels().factor_small(small_.get(), d);
  } else if (layout_ == Layout::kBipartite) {
    factor_bipartite(d, context);
  } else if (layout_ == Layout::kDense) {
    factor_dense(d, context);
  } else {
    sparse_->factor_laplacian(d, context);
  }
}

void NetworkConstraints::factor_bipartite(const double* d, Context& context) {
  const int tails = graph_->tails();
  const int heads = rows() - tails;
  const std::vector<Run>& runs = graph_->runs();
  for (auto run = runs.begin(); run != runs.end();) {
    const int tail = run->tail;
    const auto end = std::find_if(run, runs.end(), [&](const Run& r) { return r.tail != tail; });
    const double* weight = d + run->first;
    if ((end == runs.end() ? columns() : end->first) - run->first < heads) {
      std::fill(padded_.begin(), padded_.end(), 0.0);
      for (; run != end; ++run) {
        std::copy_n(d + run->first, run->length, padded_.data() + (run->head - tails));
      }
      weight = padded_.data();
    }
    tail_scale_[tail] = kernels().set_column(coupling_.strips(), tail, weight, heads);
    run = end;
  }
  dense_.negated().set_lower_zero(context);
  dense_.add_gram(coupling_, context);
  dense_.factor(Pivoting::kLaplacian, context);
}

void NetworkConstraints::factor_dense(const double* d, Context& context) {
  StripMatrix& weight = dense_.negated();
  weight.set_lower_zero(context);
  for (const Run& run : graph_->runs()) {
    const double* own = d + run.first;
    if (run.length == 1) {
      weight(std::max(run.tail, run.head), std::min(run.tail, run.head)) += *own;
      continue;
    }
    const int before = std::clamp(run.tail - run.head, 0, run.length);
    for (int k = 0; k < before; ++k) weight(run.tail, run.head + k) += own[k];
    for (int k = before; k < run.length; ++k) weight(run.head + k, run.tail) += own[k];
  }
  dense_.factor(Pivoting::kLaplacian, context);
}

void NetworkConstraints::solve(double* rhs) {
  if (layout_ == Layout::kSmallTransport) {
    kernels().solve_small(small_.get(), rhs);
    return;
  }
  if (layout_ == Layout::kSparse) {
    sparse_->solve(rhs);
    return;
  }
  const int tails = layout_ == Layout::kBipartite ? graph_->tails() : 0;
  const int columns = coupling_.padded_columns();
  std::fill(std::copy(rhs + tails, rhs + rows(), padded_.begin()), padded_.end(), 0.0);
  for (int i = 0; i < tails; ++i) tail_work_[i] = rhs[i] *= tail_scale_[i];
  kernels().multiply(coupling_.strips(), columns, tail_work_.data(), padded_.data());
  dense_.solve(padded_.data());
  kernels().multiply_transposed(coupling_.strips(), columns, padded_.data(), tail_work_.data());
  for (int i = 0; i < tails; ++i) rhs[i] = (rhs[i] + tail_work_[i]) * tail_scale_[i];
  std::copy_n(padded_.begin(), rows() - tails, rhs + tails);
}

}  // namespace debiaslp::detail
