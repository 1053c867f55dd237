#pragma once

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <debiaslp/debiaslp.hpp>
#include <limits>
#include <random>
#include <vector>

namespace dl = debiaslp;
using Vector = std::vector<double>;

inline constexpr double kInf = std::numeric_limits<double>::infinity();

/// The largest absolute difference; NaN if there is a NaN.
inline double distance(const Vector& a, const Vector& b) {
  REQUIRE(a.size() == b.size());
  double largest = 0.0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i]) || std::isnan(b[i])) return std::nan("");
    largest = std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

inline bool same_bits(const dl::Estimates& a, const dl::Estimates& b) {
  return a.estimate == b.estimate && a.plug_in == b.plug_in &&
         a.standard_error == b.standard_error && a.low == b.low && a.high == b.high;
}

inline bool same_bits(const dl::Fit& a, const dl::Fit& b) {
  return same_bits(a.x, b.x) && same_bits(a.value, b.value) &&
         same_bits(a.functionals, b.functionals) && a.r == b.r && a.n_resamples == b.n_resamples &&
         a.functionals.bootstrap_distribution == b.functionals.bootstrap_distribution;
}

/// The paper's example. With both marginals (½, ½), the plan is diag(½, ½).
inline dl::Problem two_by_two() { return dl::Problem::transport(Vector{0, 1, 2, 0}, 2, 2); }

inline Vector uniform(int size, double low, double high, unsigned seed) {
  std::mt19937 engine(seed);
  Vector values(size);
  for (double& value : values) value = low + (high - low) * std::ldexp(engine(), -32);
  return values;
}

inline dl::Data some_counts(int size, unsigned seed) {
  Vector counts = uniform(size, 30, 300, seed);
  for (double& count : counts) count = std::floor(count);
  return dl::Data::counts(counts);
}

/// A problem and data for it.
struct Study {
  dl::Problem problem;
  dl::Dataset data;

  Vector b() const {
    Vector all;
    for (const dl::Data& part : data) {
      all.insert(all.end(), part.estimate().begin(), part.estimate().end());
    }
    return all;
  }
};

inline Study transport_study(int sources, int targets, unsigned seed = 1) {
  return {dl::Problem::transport(uniform(sources * targets, 0, 1, seed), sources, targets),
          {some_counts(sources, seed + 1), some_counts(targets, seed + 2)}};
}

inline Study flow_study(int nodes, int days = 30) {
  Vector rows = uniform(days * nodes, -1, 1, 5);
  for (int day = 0; day < days; ++day) {
    double* row = &rows[static_cast<std::size_t>(day) * nodes];
    row[0] = 0.0;
    for (int node = 1; node < nodes; ++node) {
      row[node] += node % 3 - 1;
      row[0] -= row[node];
    }
  }
  return {dl::Problem::flow(uniform(nodes * nodes, 1, 2, 4), nodes),
          {dl::Data::samples(rows, nodes, 2)}};
}

/// max 3x + 5y with x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ 18, whose optimum is (2, 6).
inline Study program_study() {
  const dl::Triplets a = dl::Triplets::from_dense(Vector{1, 0, 0, 2, 3, 2}, 3, 2);
  return {dl::Problem::linear_program(Vector{-3, -5}, a, 3, Vector{0, 0}, Vector{kInf, kInf}),
          {dl::Data::fixed(Vector{4}),
           dl::Data::gaussian(Vector{12, 18}, Vector{0.01, 0.005, 0.005, 0.04})}};
}

inline std::vector<Study> one_study_of_each_kind() {
  return {transport_study(5, 9), flow_study(7), program_study()};
}

inline dl::InferOptions resamples(int count, std::uint64_t seed = 7) {
  dl::InferOptions options;
  options.n_resamples = count;
  options.seed = seed;
  return options;
}

inline dl::Control workers(int count) {
  dl::Control control;
  control.workers = count;
  return control;
}
