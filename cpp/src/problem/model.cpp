#include "problem/model.hpp"

#include "kernels/kernels.hpp"

namespace debiaslp::detail {

double Model::value(View<double> x) const {
  return kernels().dot(cost.data(), x.data(), variables());
}

}  // namespace debiaslp::detail
