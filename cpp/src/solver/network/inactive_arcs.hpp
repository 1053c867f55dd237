#pragma once

#include "newton/working_set_constraints.hpp"
#include "solver/network/arc_panels.hpp"
#include "solver/standard_form.hpp"

namespace debiaslp::detail {

/// The arcs outside a working set. Their reduced costs stay well above zero, so they need no
/// barrier: each carries the penalty's y(c − Aᵀλ), which is taken off b.
class InactiveArcs final : public Background, public WeakArcs {
 public:
  /// `working` lists the other arcs, ascending. The arguments must outlive their use here.
  void attach(const Graph& graph, const StandardForm& whole, const Smoothing& smoothing,
              const std::vector<int>& working, const Vector& reference_dual);
  /// Until this is called, each attach must be to the same network and cost scale as the last, with
  /// at least its working arcs.
  void forget() { panels_are_filled_ = false; }
  const Vector& reference() const { return reference_; }

  /// False if a reduced cost has fallen to a small share of its value at the reference.
  bool update(const Vector& dual, Context& context) override;
  int steps_per_update() const override;

  // The rest hold after update(). Working arcs have x = D = 0.
  const Vector& remaining_b() const { return remaining_b_; }
  const Vector& diagonal() const override { return diagonal_; }
  void multiply(const Vector& v, Vector& out, Context& context) override;
  /// Each arc's x or D, at the λ of the last update.
  void expand(const Vector& dual, double* x, Context& context);
  Vector weights(const Vector& dual, Context& context);

  bool uses_panels() const { return uses_panels_; }
  /// How often the panels were filled from the costs.
  int fills() const { return fills_; }

 private:
  /// Fixed shares of the arcs with their own sums, so that threads do not change the rounding.
  static constexpr int kParts = 4;

  /// One block: s / cost_scale, and the penalty's u and du there.
  struct alignas(64) Values {
    double slope[kBlock];
    double u[kBlock];
    double du[kBlock];
    int size;
  };

  View<int> working_in(int block) const;
  /// False if a reduced cost has fallen to `least_share` of its value at the reference.
  bool evaluate(int block, const Vector& dual, double least_share, Values& values) const;
  bool update_arcs(const Vector& dual, Context& context);
  bool update_panels(const Vector& dual, Context& context);
  bool move_panels(Context& context);
  double follow_panels(const Vector& dual, bool rebases, Context& context);
  bool fill_panels(Context& context);
  template <class Visit>
  void sweep(Context& context, const Visit& visit);
  /// The total of the parts' first or second sums.
  void collect(int which, Vector& out) const;

  const Graph* graph_ = nullptr;
  StandardForm whole_;
  Smoothing smoothing_;
  const std::vector<int>* working_ = nullptr;
  std::vector<int> working_start_;  // of each block
  Vector reference_;
  Vector remaining_b_;
  Vector diagonal_;
  Vector sums_[kParts][2];
  Buffer d_;  // without panels

  bool uses_panels_ = false;
  bool panels_are_filled_ = false;
  bool panels_are_current_ = false;
  int fills_ = 0;
  ArcPanels panels_;
  Vector reference_flow_;  // A u, under exp
  // Those of the panels, which the first update after an attach brings up to date.
  Vector panel_reference_;
  std::vector<int> panel_working_;
  Vector shift_;
};

}  // namespace debiaslp::detail
