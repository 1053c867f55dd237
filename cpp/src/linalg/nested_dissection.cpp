#include "linalg/ordering.hpp"
#include "support/buffer.hpp"

namespace debiaslp::detail {
namespace {

// In parts this small, minimum degree fills less than further cuts would.
constexpr int kLeafNodes = 8;
// Times √nodes. A planar graph has a separator within this bound; an expander has none near it.
constexpr double kLargestSeparator = 3.0;
// Searches for a separator, each from the far end of the last. Later ones only repeat these.
constexpr int kSearches = 3;
// A cut that leaves less than this share on one side could repeat for quadratic time.
constexpr double kLeastSide = 0.1;

/// Separators are levels of a breadth-first search. On a lattice these run diagonally, and
/// enclose twice the nodes that straight cuts of the same size do.
class Dissection {
 public:
  Dissection(const Neighbours& neighbours, const std::vector<int>& fine_order)
      : neighbours_(neighbours), part_(neighbours.size(), 0), seen_(neighbours.size(), 0) {
    if (!fine_order.empty()) pending_.push_back(fine_order);
  }

  std::vector<int> run(Context& context) {
    std::vector<int> reversed;
    while (!pending_.empty()) {
      context.check();
      const std::vector<int> nodes = std::move(pending_.back());
      pending_.pop_back();
      const std::vector<int> cut = length(nodes) > kLeafNodes ? separator(nodes) : nodes;
      if (2 * nodes.size() > neighbours_.size() &&
          length(cut) > kLargestSeparator * std::sqrt(length(nodes))) {
        return {};
      }
      reversed.insert(reversed.end(), cut.rbegin(), cut.rend());
      for (const int node : cut) part_[node] = -1;
      split(nodes);
    }
    return {reversed.rbegin(), reversed.rend()};
  }

 private:
  /// Lists the nodes that `root` reaches within its part, level by level.
  void search(int root) {
    seen_[root] = ++clock_;
    reached_.assign(1, root);
    level_start_.assign(1, 0);
    while (level_start_.back() < length(reached_)) {
      const int begin = level_start_.back();
      level_start_.push_back(length(reached_));
      for (int at = begin; at < level_start_.back(); ++at) {
        for (const int other : neighbours_[reached_[at]]) {
          if (seen_[other] == clock_ || part_[other] != part_[root]) continue;
          seen_[other] = clock_;
          reached_.push_back(other);
        }
      }
    }
  }

  /// The level that is smallest for the balance of its sides; all of `nodes` if none is balanced,
  /// and none if they are not connected.
  std::vector<int> separator(const std::vector<int>& nodes) {
    std::vector<int> best = nodes;
    double least = kInfinity;
    for (int round = 0; round < kSearches; ++round) {
      search(round == 0 ? nodes.front() : reached_.back());
      if (reached_.size() < nodes.size()) return {};
      for (int level = 1; level + 1 < length(level_start_); ++level) {
        const double before = level_start_[level];
        const double after = length(nodes) - level_start_[level + 1];
        if (std::min(before, after) < kLeastSide * length(nodes)) continue;
        const double score = (length(nodes) - before - after) / (before * after);
        if (score >= least) continue;
        least = score;
        best.assign(reached_.begin() + level_start_[level],
                    reached_.begin() + level_start_[level + 1]);
      }
    }
    return best;
  }

  /// Makes a part of each component that is left of `nodes`, in their order.
  void split(const std::vector<int>& nodes) {
    const int first_part = parts_;
    const int first_pending = length(pending_);
    for (const int node : nodes) {
      if (part_[node] < 0) continue;
      if (part_[node] < first_part) {
        search(node);
        for (const int other : reached_) part_[other] = parts_;
        ++parts_;
        pending_.emplace_back();
      }
      pending_[first_pending + part_[node] - first_part].push_back(node);
    }
  }

  const Neighbours& neighbours_;
  std::vector<int> part_;  // −1 once a node has its place
  int parts_ = 1;
  std::vector<std::vector<int>> pending_;
  std::vector<int> seen_;  // by the search of that number
  int clock_ = 0;
  std::vector<int> reached_;
  std::vector<int> level_start_;
};

}  // namespace

std::vector<int> nested_dissection_order(const Neighbours& neighbours,
                                         const std::vector<int>& fine_order, Context& context) {
  return Dissection(neighbours, fine_order).run(context);
}

}  // namespace debiaslp::detail
