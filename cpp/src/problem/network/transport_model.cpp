#include <debiaslp/limits.hpp>

#include "problem/network/network_model.hpp"
#include "support/checks.hpp"

namespace debiaslp::detail {
namespace {

constexpr double kEntriesPastCache = 1 << 16;  // from which a pass down the columns of x is slow
constexpr double kNearlySquare = 1.5;          // the ratio of the sides

class TransportModel final : public NetworkModel {
 public:
  TransportModel(View<double> costs, int sources, int targets) : sources_(sources) {
    constraints = sources + targets;
    set_arcs(costs, [](int /*index*/) { return true; });
    set_up(network(Mask(constraints, 1)));
  }

  std::shared_ptr<const Presolve> presolve(View<double> b, const Purpose& purpose,
                                           Context& context) const override {
    check_marginals(b);
    // Without its empty cells the program is the very one that never had them.
    Mask used(constraints);
    for (int i = 0; i < constraints; ++i) {
      used[i] = static_cast<char>(b[i] > 0.0 || (!purpose.sigma.empty() && purpose.sigma[i] > 0.0));
    }
    const bool has_empty_cell = std::count(used.begin(), used.end(), 0) > 0;
    return std::make_shared<NetworkPresolve>(
        *this,
        has_empty_cell ? std::make_shared<ReducedNetwork>(network(used), context)
                       : shared_network(),
        purpose);
  }

  std::shared_ptr<Model> negated() const override {
    return std::make_shared<TransportModel>(negated_costs(), sources_, constraints - sources_);
  }

  std::string imbalance_remedy() const override {
    return "If one side may keep some of its mass, pass surplus='source' or surplus='target' to "
           "Transport.";
  }

  Ends ends(int variable) const override {
    const int targets = constraints - sources_;
    return {variable / targets, sources_ + variable % targets, 1.0};
  }

  // With every pair allowed, any two marginals of one mass are feasible.
  Polyhedron feasible_set() const override {
    if (any(is_absent_)) return Model::feasible_set();
    Polyhedron set{SparseMatrix(constraints + 1), Vector(constraints, 0.0),
                   Vector(constraints, kInfinity)};
    for (int i = 0; i < constraints; ++i) {
      set.a.append_column(SparseVector{{i, 1.0}, {constraints, i < sources_ ? 1.0 : -1.0}});
    }
    return set;
  }

  // An empty cell gets the largest value that keeps its reduced costs non-negative.
  void complete_dual(View<double> b, View<double> scope, Vector& dual) const override {
    const int targets = constraints - sources_;
    const auto is_ignored = [&](int row) { return !scope.empty() && scope[row] == 0.0; };
    for (int i = 0; i < constraints; ++i) {
      if (b[i] > 0.0 || is_ignored(i)) continue;
      const bool is_source = i < sources_;
      double least = kInfinity;
      for (int other = is_source ? sources_ : 0; other < (is_source ? constraints : sources_);
           ++other) {
        const int variable = std::min(i, other) * targets + std::max(i, other) - sources_;
        // An empty target has no value yet, and will respect this one.
        if (is_source && b[other] <= 0.0) continue;
        if (!is_absent_[variable] && !is_ignored(other))
          least = std::min(least, cost[variable] - dual[other]);
      }
      dual[i] = std::isfinite(least) ? least : 0.0;
    }
  }

 private:
  void check_marginals(View<double> b) const {
    double mass[2] = {0.0, 0.0};
    for (int i = 0; i < constraints; ++i) {
      if (b[i] < 0.0) {
        throw InputError(text("b has the negative mass ", b[i], " at index ", i,
                              ". Pass non-negative marginals."),
                         {i});
      }
      mass[i < sources_ ? 0 : 1] += b[i];
    }
    if (std::abs(mass[0] - mass[1]) > kBalanceTolerance * (mass[0] + mass[1])) {
      throw InputError(text("The marginals in b differ in mass: the source sums to ", mass[0],
                            " and the target to ", mass[1], ". ", imbalance_remedy(),
                            " Pass Counts to infer if they are counts of observations."));
    }
  }

  /// Arcs lead from the longer side, which the Newton system eliminates. A large transport that is
  /// nearly square gains more from having its arcs in the order of x.
  Network network(const Mask& used) const {
    std::vector<int> side[2];
    for (const int row : indices_of(used)) side[row < sources_ ? 0 : 1].push_back(row);
    const double sources = length(side[0]);
    const bool is_large = sources * length(side[1]) >= kEntriesPastCache;
    const bool reversed = (is_large ? kNearlySquare : 1.0) * sources < length(side[1]);
    const std::vector<int>& tails = side[reversed ? 1 : 0];
    const std::vector<int>& heads = side[reversed ? 0 : 1];

    Network result;
    result.variables = variables();
    result.rows = constraints;
    for (const int row : tails) result.nodes.push_back({row, 1.0});
    for (const int row : heads) result.nodes.push_back({row, -1.0});
    result.graph.reset(length(result.nodes), length(tails));
    const int targets = constraints - sources_;
    for (int i = 0; i < length(tails); ++i) {
      for (int j = 0; j < length(heads); ++j) {
        const auto [source, target] = std::minmax(tails[i], heads[j]);
        const int variable = source * targets + target - sources_;
        if (is_absent_[variable]) continue;
        result.graph.add_arc(i, length(tails) + j, cost[variable]);
        result.variable.push_back(variable);
      }
    }
    return result;
  }

  int sources_;
};

}  // namespace

std::shared_ptr<const Model> transport_model(View<double> cost, int sources, int targets) {
  if (sources < 1 || targets < 1) {
    throw InputError(text("cost has shape (", sources, ", ", targets,
                          "). Pass at least one source and one target."));
  }
  require_within_limit(1.0 * sources * targets, limits::kSize, "cost", "Merge or subsample cells");
  require_length(cost.size(), static_cast<std::size_t>(sources) * targets, "cost",
                 "sources × targets values");
  return std::make_shared<TransportModel>(cost, sources, targets);
}

}  // namespace debiaslp::detail
