#include "newton/star_mesh.hpp"

#include <array>

#include "support/with_constant.hpp"

namespace debiaslp::detail {
namespace {

// Beyond this many neighbours, the dense kernels of the core are the faster.
constexpr int kLargestStar = 12;
// A search for an order costs about as much as this many more multiply-adds for each edge would,
// over the few factorizations that follow it.
constexpr double kSearchWorkPerEdge = 250.0;
constexpr int kPivotsPerCheck = 1024;

}  // namespace

/// The graph as the elimination changes it.
class StarMeshLaplacian::Mesh {
 public:
  struct Edge {
    int end[2];
    int next[2];  // in the list of that end
    int slot;     // −1 until an end is eliminated
  };

  Mesh(int nodes, int expected_edges) : degree(nodes, 0), first(nodes, -1) {
    edges.reserve(expected_edges);
    rehash(expected_edges);
  }

  /// The edge between two nodes, which is added if there is none.
  int join(int a, int b) {
    const int low = std::min(a, b);
    const int high = std::max(a, b);
    const int place = find(low, high);
    if (table_[place] >= 0) return table_[place];
    const int edge = table_[place] = length(edges);
    edges.push_back(
        {{low, high}, {std::exchange(first[low], edge), std::exchange(first[high], edge)}, -1});
    ++degree[low];
    ++degree[high];
    if (2 * edges.size() > table_.size()) rehash(length(edges));
    return edge;
  }

  std::vector<Edge> edges;
  std::vector<int> degree;  // −1 once eliminated
  std::vector<int> first;

 private:
  int find(int low, int high) const {
    const std::uint64_t key = static_cast<std::uint64_t>(low) << 32U | static_cast<unsigned>(high);
    std::size_t place = (key * 0x9E3779B97F4A7C15U) >> shift_;
    for (int edge = 0; (edge = table_[place]) >= 0; place = (place + 1) & (table_.size() - 1)) {
      if (edges[edge].end[0] == low && edges[edge].end[1] == high) break;
    }
    return static_cast<int>(place);
  }

  /// A table that is at most a quarter full has few collisions.
  void rehash(int count) {
    shift_ = 62;
    while ((std::uint64_t{1} << (62 - shift_)) < static_cast<unsigned>(count)) --shift_;
    table_.assign(std::size_t{1} << (64 - shift_), -1);
    for (int edge = 0; edge < length(edges); ++edge) {
      table_[find(edges[edge].end[0], edges[edge].end[1])] = edge;
    }
  }

  std::vector<int> table_;
  unsigned shift_ = 0;
};

void StarMeshLaplacian::attach(int nodes, const Edges& edges, Context& context) {
  // The meshes add about as many edges as there are.
  Mesh mesh(nodes, 2 * length(edges));
  edge_slot_.clear();
  for (const auto& [a, b] : edges) edge_slot_.push_back(mesh.join(a, b));
  eliminate_small_stars(mesh, context);
  attach_core(mesh, context);
  int slots = length(neighbour_);
  for (Mesh::Edge& edge : mesh.edges) {
    if (edge.slot < 0) edge.slot = slots++;
  }
  for (std::vector<int>* list : {&edge_slot_, &mesh_slot_}) {
    for (int& edge : *list) edge = mesh.edges[edge].slot;
  }
  weight_.resize(slots);
  inverse_total_.resize(pivot_.size());
}

/// The least degree first. Leaves edges, not slots, in mesh_slot_.
void StarMeshLaplacian::eliminate_small_stars(Mesh& mesh, Context& context) {
  batches_.clear();
  pivot_.clear();
  neighbour_.clear();
  mesh_slot_.clear();
  std::array<std::vector<int>, kLargestStar + 1> waiting;
  std::array<int, kLargestStar + 1> served{};
  const auto enqueue = [&](int node) {
    if (mesh.degree[node] <= kLargestStar) waiting[mesh.degree[node]].push_back(node);
  };
  for (int node = 0; node < length(mesh.degree); ++node) enqueue(node);
  // The level never falls, which keeps equal degrees together and spreads the pivots out.
  for (int level = 0; level <= kLargestStar; ++level) {
    for (int degree = 0; degree <= level;) {
      if (served[degree] == length(waiting[degree])) {
        ++degree;
        continue;
      }
      const int node = waiting[degree][served[degree]++];
      if (mesh.degree[node] != degree) continue;
      if (pivot_.size() % kPivotsPerCheck == 0) context.check();
      if (batches_.empty() || batches_.back().degree != degree) batches_.push_back({degree, 0});
      ++batches_.back().count;
      pivot_.push_back(node);
      mesh.degree[node] = -1;
      for (int at = mesh.first[node]; at >= 0;) {
        Mesh::Edge& edge = mesh.edges[at];
        const int side = static_cast<int>(edge.end[1] == node);
        at = edge.next[side];
        if (edge.slot >= 0) continue;
        edge.slot = length(neighbour_);
        neighbour_.push_back(edge.end[1 - side]);
        --mesh.degree[neighbour_.back()];
      }
      const int* star = neighbour_.data() + length(neighbour_) - degree;
      for (int i = 1; i < degree; ++i) {
        for (int j = 0; j < i; ++j) mesh_slot_.push_back(mesh.join(star[i], star[j]));
      }
      for (int i = 0; i < degree; ++i) enqueue(star[i]);
      degree = std::max(degree - 1, 0);
    }
  }
}

/// `position` is each node's in the core, or −1. Nodes that are new there have the fewest
/// neighbours, and go first.
OrderProposal StarMeshLaplacian::earlier_order(const std::vector<int>& position) const {
  if (core_order_.empty()) return {};
  OrderProposal proposal{{}, core_work_ + kSearchWorkPerEdge * core_graph_.arcs()};
  Mask is_known(position.size(), 0);
  for (const int node : core_order_) is_known[node] = 1;
  for (const int node : core_nodes_) {
    if (!is_known[node]) proposal.order.push_back(position[node]);
  }
  for (const int node : core_order_) {
    if (position[node] >= 0) proposal.order.push_back(position[node]);
  }
  return proposal;
}

void StarMeshLaplacian::attach_core(const Mesh& mesh, Context& context) {
  core_nodes_.clear();
  std::vector<int> position(mesh.degree.size());
  for (int node = 0; node < length(position); ++node) {
    position[node] = mesh.degree[node] >= 0 ? core_nodes() : -1;
    if (mesh.degree[node] >= 0) core_nodes_.push_back(node);
  }
  core_graph_.reset(core_nodes());
  for (const Mesh::Edge& edge : mesh.edges) {
    if (edge.slot < 0) core_graph_.add_arc(position[edge.end[1]], position[edge.end[0]], 0.0);
  }
  auto order = NetworkConstraints::sparse_order(core_graph_, context, earlier_order(position));
  core_order_.clear();
  if (order) {
    for (const int at : order->node) core_order_.push_back(core_nodes_[at]);
    core_work_ = order->work;
  }
  core_.attach(core_graph_, std::move(order));
  core_rhs_.resize(core_nodes_.size());
}

void StarMeshLaplacian::factor(const double* weight, Context& context) {
  std::fill(weight_.begin(), weight_.end(), 0.0);
  double* const slots = weight_.data();
  for (const int slot : edge_slot_) slots[slot] += *weight++;
  double* star = slots;
  const int* mesh = mesh_slot_.data();
  double* inverse = inverse_total_.data();
  for (const auto [degree, count] : batches_) {
    with_constant<kLargestStar>(degree, [&, count = count](auto size) {
      for (int left = count; left > 0; --left, star += size) {
        std::array<double, decltype(size)::value> own;
        double total = 0.0;
        for (int i = 0; i < size; ++i) total += own[i] = star[i];
        // The last node of a component is grounded.
        const double scale = *inverse++ = total > 0.0 ? 1.0 / total : 0.0;
        for (int i = 0; i < size; ++i) {
          const double share = star[i] = own[i] * scale;
          for (int j = 0; j < i; ++j) slots[*mesh++] += share * own[j];
        }
      }
    });
  }
  if (core_nodes() > 0) core_.factor(star, context);
}

void StarMeshLaplacian::solve(double* rhs) {
  const int* pivot = pivot_.data();
  const int* neighbour = neighbour_.data();
  const double* share = weight_.data();
  const double* inverse = inverse_total_.data();
  for (const auto [degree, count] : batches_) {
    with_constant<kLargestStar>(degree, [&, count = count](auto size) {
      for (int left = count; left > 0; --left) {
        const double own = rhs[*pivot];
        rhs[*pivot++] = own * *inverse++;
        for (int i = 0; i < size; ++i) rhs[*neighbour++] += *share++ * own;
      }
    });
  }
  for (int i = 0; i < core_nodes(); ++i) core_rhs_[i] = rhs[core_nodes_[i]];
  if (core_nodes() > 0) core_.solve(core_rhs_.data());
  for (int i = 0; i < core_nodes(); ++i) rhs[core_nodes_[i]] = core_rhs_[i];
  for (auto batch = batches_.rbegin(); batch != batches_.rend(); ++batch) {
    with_constant<kLargestStar>(batch->degree, [&](auto size) {
      for (int left = batch->count; left > 0; --left) {
        double sums[2] = {rhs[*--pivot], 0.0};
        for (int i = 0; i < size; ++i) sums[i % 2] += *--share * rhs[*--neighbour];
        rhs[*pivot] = sums[0] + sums[1];
      }
    });
  }
}

}  // namespace debiaslp::detail
