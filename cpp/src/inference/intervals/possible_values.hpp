#pragma once

#include "inference/intervals/range.hpp"
#include "sampling/resampler.hpp"

namespace debiaslp::detail {

/// Bounds that x meets whatever the noisy entries of b are: its own, and those that follow from
/// fixed rows and from parts with a constant total.
class PossibleValues {
 public:
  /// `model` must outlive it.
  PossibleValues(const Model& model, const Resampler& data);

  Range of_entry(int variable) const { return {model_.lower(variable), upper_[variable]}; }
  /// Of weights · x.
  Range of_sum(View<Entry> weights) const;
  Range of_cost() const;
  /// Of the sum of all entries.
  Range of_total() const;

 private:
  /// Σ usageⱼ xⱼ is `total`, or at most that, over all the variables, which are non-negative.
  struct Budget {
    Vector usage;
    double total;
    bool is_exact;
  };

  void add_constant_sums(const std::vector<std::vector<int>>& groups, const Vector& b);
  template <class Term>
  Range of_terms(int count, const Term& term) const;

  const Model& model_;
  Vector upper_;
  std::optional<Budget> budget_;
  int usable_ = 0;  // variables that can be other than zero
};

}  // namespace debiaslp::detail
