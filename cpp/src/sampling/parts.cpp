#include "sampling/parts.hpp"

namespace debiaslp::detail {
namespace {

// A sum whose variance is below this share of its terms' varies only by the rounding of a root.
constexpr double kConstantSum = 1e-12;

/// Calls visit(sampler, its rows of b) for each part.
template <class Visit>
void visit_parts(const Resampler& data, const Visit& visit) {
  for (const Part& part : data.parts()) visit(part.sampler(), part.rows);
}

void place_at(const std::vector<int>& rows, const Vector& own, Vector& b) {
  for (int i = 0; i < length(rows); ++i) b[rows[i]] = own[i];
}

}  // namespace

bool any_part(const Resampler& data, bool Sampler::* flag) {
  return std::any_of(data.parts().begin(), data.parts().end(),
                     [flag](const Part& part) { return part.sampler().*flag; });
}

double singleton_share(const Resampler& data) {
  double share = 0.0;
  for (const Part& part : data.parts()) share = std::max(share, part.sampler().singleton_share);
  return share;
}

std::vector<int> empty_cells(const Resampler& data) {
  std::vector<int> cells;
  visit_parts(data, [&](const Sampler& sampler, const std::vector<int>& rows) {
    for (const int cell : sampler.empty) cells.push_back(rows[cell]);
  });
  std::sort(cells.begin(), cells.end());
  return cells;
}

std::vector<std::vector<int>> constant_totals(const Resampler& data) {
  std::vector<std::vector<int>> totals;
  visit_parts(data, [&](const Sampler& sampler, const std::vector<int>& rows) {
    double terms = 0.0;
    for (const double error : sampler.standard_error) terms += error * error;
    if (sampler.variance_of(Vector(rows.size(), 1.0).data()) <= kConstantSum * terms) {
      totals.push_back(rows);
    }
  });
  return totals;
}

Metric projection_metric(const Resampler& data) {
  Metric metric{data.sigma(), {}};
  visit_parts(data, [&](const Sampler& sampler, const std::vector<int>& rows) {
    if (!sampler.projection_unit.empty()) place_at(rows, sampler.projection_unit, metric.unit);
  });
  for (std::vector<int>& rows : constant_totals(data)) {
    if (std::any_of(rows.begin(), rows.end(), [&](int row) { return metric.unit[row] > 0.0; })) {
      metric.totals.push_back(std::move(rows));
    }
  }
  return metric;
}

LinearError linear_error(const Resampler& data, Vector weights) {
  data.balancer().pull_back(weights);
  // Third powers of the largest inputs would overflow.
  double unit = 0.0;
  for (int i = 0; i < length(weights); ++i) {
    unit = std::max(unit, std::abs(weights[i]) * data.sigma()[i]);
  }
  if (unit == 0.0) return {};
  double variance = 0.0;
  double third_moment = 0.0;
  Vector own;
  own.reserve(weights.size());
  visit_parts(data, [&](const Sampler& sampler, const std::vector<int>& rows) {
    own.clear();
    for (const int row : rows) own.push_back(data.sigma()[row] > 0.0 ? weights[row] / unit : 0.0);
    variance += sampler.variance_of(own.data());
    third_moment += sampler.third_moment_of(own.data());
  });
  const double error = std::sqrt(variance);
  return {unit * error, variance > kConstantSum ? third_moment / (variance * error) : 0.0};
}

void draw_smoothed(const Resampler& data, Random random, Vector& b) {
  b.resize(data.b().size());
  Vector own;
  visit_parts(data, [&](const Sampler& sampler, const std::vector<int>& rows) {
    own.resize(rows.size());
    sampler.draw_smoothed(random, own.data());
    place_at(rows, own, b);
  });
  data.balancer().balance(b, data.b());
}

void draw_halves(const Resampler& data, Random random, Vector& first, Vector& second) {
  first.resize(data.b().size());
  second.resize(data.b().size());
  Vector own[2];
  visit_parts(data, [&](const Sampler& sampler, const std::vector<int>& rows) {
    for (Vector& half : own) half.resize(rows.size());
    sampler.split(random, own[0].data(), own[1].data());
    place_at(rows, own[0], first);
    place_at(rows, own[1], second);
  });
  for (Vector* half : {&first, &second}) data.balancer().balance(*half, data.b());
}

}  // namespace debiaslp::detail
