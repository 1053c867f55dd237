// A transport's empty cells carry no flow, but a start's tree runs through them. Left in it, they
// would take pivots of their own and make every subtree larger.
#include "solver/network/network_simplex.hpp"

namespace debiaslp::detail {
namespace {

// Fewer empty cells than these, or than this share of all, do not repay a short list of their own.
constexpr int kLeastEmptyCells = 32;
constexpr double kLeastEmptyShare = 0.05;
// Times the largest potential and a typical cost: the others seldom move that far.
constexpr double kAsideDistance = 4.0;

}  // namespace

/// Each gets a tree of its own, at a potential that makes its arcs dear. Nothing relies on that:
/// should such an arc turn out cheap, it enters like any other.
void NetworkSimplex::set_empty_cells_aside() {
  cells_aside_.clear();
  if (graph_.tails() == 0 || graph_.nodes() <= kLeastEmptyCells) return;
  Mask& is_empty = marked_;
  is_empty.resize(graph_.nodes());
  int count = 0;
  for (int node = 0; node < graph_.nodes(); ++node) {
    is_empty[node] = static_cast<char>(supplies_->amount[node].high == 0.0);
    count += is_empty[node];
  }
  if (count < std::max<double>(kLeastEmptyCells, kLeastEmptyShare * graph_.nodes())) return;
  const double distance = kAsideDistance * (max_abs(potentials()) + scales_.typical);
  if (distance > ordinary_price_) return;

  tree_.isolate(is_empty);
  cells_aside_ = indices_of(is_empty);
  shortcuts_.cells_set_aside = count;
  for (const int node : cells_aside_)
    tree_[node].rise = node < graph_.tails() ? -distance : distance;
  tree_.refresh_potentials();
}

void NetworkSimplex::drop_arcs_of_cells_aside() {
  if (cells_aside_.empty()) return;
  const auto has_mass = [&](int node) { return supplies_->amount[node].high != 0.0; };
  std::vector<Arc> arcs;
  const auto offer = [&](const Arc& arc) {
    if (has_mass(arc.tail) && has_mass(arc.head)) arcs.push_back(arc);
  };
  for (const Arc& arc : short_list_->arcs) offer(arc);
  for (int index = 0; short_list_->is_whole && index < graph_.arcs(); ++index) {
    offer(graph_.arc(index));
  }
  use_own_short_list(std::move(arcs));
}

/// To the edge of the other potentials, since the certificate's tolerances grow with the largest.
void NetworkSimplex::bring_empty_cells_back() {
  if (cells_aside_.empty()) return;
  Mask& is_alone = marked_;
  is_alone.assign(graph_.nodes(), 0);
  for (const int node : cells_aside_) {
    is_alone[node] = static_cast<char>(tree_[node].arc < 0 && tree_[node].size == 1);
  }
  cells_aside_.clear();
  double lowest = 0.0;
  double highest = 0.0;
  for (int node = 0; node < graph_.nodes(); ++node) {
    if (is_alone[node]) continue;
    lowest = std::min(lowest, potentials()[node]);
    highest = std::max(highest, potentials()[node]);
  }
  for (const int node : indices_of(is_alone)) {
    tree_[node].rise =
        node < graph_.tails() ? lowest - scales_.largest_profit : highest + scales_.largest_profit;
  }
  tree_.refresh_potentials();
}

}  // namespace debiaslp::detail
