#include "solver/start.hpp"

#include "solver/tolerances.hpp"

namespace debiaslp::detail {
namespace {

/// s = c − Aᵀλ
void set_reduced_costs(const StandardForm& form, Iterate& iterate) {
  double* s = iterate.s();
  form.a->gather_all(iterate.dual().data(), s);
  for (int j = 0; j < iterate.size(); ++j) s[j] = form.cost[j] - s[j];
}

void centre_z(double mu, Iterate& iterate) {
  const double* s = iterate.s();
  double* z = iterate.z();
  for (int j = 0; j < iterate.size(); ++j) z[j] = mu / s[j];
}

/// Mehrotra's rule: least-squares solutions, shifted into the interior.
void start_from_least_squares(const StandardForm& form, double least_x, Iterate& iterate,
                              Context& context) {
  using namespace tolerances::start;
  const int size = iterate.size();
  double* z = iterate.z();
  double* s = iterate.s();
  std::fill_n(s, size, 1.0);
  form.a->factor(s, context);
  Vector& dual = iterate.dual();
  dual.assign(form.b.begin(), form.b.end());
  form.a->solve(dual.data());
  form.a->gather_all(dual.data(), z);
  form.a->multiply(form.cost.data(), dual.data());
  form.a->solve(dual.data());
  set_reduced_costs(form, iterate);

  const auto shift = [size](double* values, double least) {
    const double amount = std::max(-kShift * *std::min_element(values, values + size), least);
    double sum = 0.0;
    for (int j = 0; j < size; ++j) sum += values[j] += amount;
    return sum;
  };
  const double sum_z = shift(z, least_x + kLeastInside * sum_abs(form.b) / size);
  const double sum_s = shift(s, kLeastInside * form.typical_cost);
  const double gap = kernels().dot(z, s, size);
  for (int j = 0; j < size; ++j) {
    z[j] += kBalance * gap / sum_s;
    s[j] += kBalance * gap / sum_z;
  }
}

}  // namespace

void start_cold(const StandardForm& form, double least_x, Iterate& iterate, Context& context) {
  using namespace tolerances::start;
  if (iterate.regularized() && max_abs(form.b) + max_abs(form.cost) + least_x == 0.0) {
    std::fill_n(iterate.s(), iterate.size(), 1.0);
    centre_z(1.0, iterate);
    return;
  }
  if (least_x == 0.0) least_x = kLeastInside * (form.typical_x > 0.0 ? form.typical_x : 1.0);
  if (iterate.regularized()) {
    start_from_least_squares(form, least_x, iterate, context);
    return;
  }
  iterate.dual().assign(form.interior_dual.begin(), form.interior_dual.end());
  set_reduced_costs(form, iterate);
  double* s = iterate.s();
  for (int j = 0; j < iterate.size(); ++j)
    s[j] = std::max(s[j], kLeastReducedCost * form.fine_cost);
  centre_z((kExcess * sum_abs(form.b) / iterate.size() + least_x) * form.typical_cost, iterate);
}

bool start_warm(const StandardForm& form, const WarmStart& warm, Iterate& iterate) {
  if (warm.mu == 0.0) return false;
  Vector& dual = iterate.dual();
  for (int i = 0; i < length(dual); ++i) {
    const int id = form.row_id.empty() ? i : form.row_id[i];
    if (id >= length(warm.dual)) return false;
    dual[i] = warm.dual[id];
  }
  double* s = iterate.s();
  if (iterate.regularized()) {
    if (length(warm.s) != iterate.size()) return false;
    std::copy(warm.s.begin(), warm.s.end(), s);
  } else {
    set_reduced_costs(form, iterate);
  }
  if (std::any_of(s, s + iterate.size(), [](double value) { return !(value > 0.0); })) return false;
  centre_z(warm.mu, iterate);
  if (length(warm.z) == iterate.size()) std::copy(warm.z.begin(), warm.z.end(), iterate.z());
  return true;
}

WarmStart record_warm_start(const StandardForm& form, double mu, Iterate& iterate) {
  WarmStart warm{iterate.dual(), {}, {}, mu};
  if (!form.row_id.empty()) {
    warm.dual.assign(*std::max_element(form.row_id.begin(), form.row_id.end()) + 1, 0.0);
    for (int i = 0; i < length(form.row_id); ++i) warm.dual[form.row_id[i]] = iterate.dual()[i];
  }
  if (iterate.regularized()) warm.s.assign(iterate.s(), iterate.s() + iterate.size());
  return warm;
}

}  // namespace debiaslp::detail
