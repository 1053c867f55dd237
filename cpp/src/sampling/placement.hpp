#pragma once

#include <debiaslp/data.hpp>

#include "sampling/sampler.hpp"

namespace debiaslp::detail {

/// One part of a data set, and the entry of b that each of its values gives.
struct Part {
  Data data;
  std::vector<int> rows;

  const Sampler& sampler() const { return data.sampler(); }
  /// This part's entries of a vector over all of b.
  Vector gather(const Vector& whole) const;
  void scatter(View<double> own, Vector& whole) const;
  /// A column over this part's entries, as one over all of b.
  SparseVector placed(View<Entry> column) const;
};

/// Throws unless the parts give each of the `size` entries of b once.
std::vector<Part> place_parts(Dataset data, int size);

}  // namespace debiaslp::detail
