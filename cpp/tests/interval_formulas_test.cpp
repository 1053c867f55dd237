#include "fixtures.hpp"
#include "inference/intervals/bracket.hpp"
#include "inference/intervals/critical_values.hpp"
#include "inference/intervals/robust.hpp"

namespace {

using dl::detail::CostTerms;
using dl::detail::Range;

bool has_ends(Range range, double low, double high) {
  return distance({range.low, range.high}, {low, high}) < 1e-12;
}

/// κ = 1 + √2, and z = 2 keeps the sums simple.
const double kKappa = 1.0 + std::sqrt(2.0);

CostTerms cost_terms(double plug_in, double bias, double standard_error) {
  CostTerms terms{plug_in, bias, standard_error};
  terms.critical_value = 2.0;
  return terms;
}

}  // namespace

TEST_CASE("Student's quantile has its closed forms and tabulated values") {
  using dl::detail::student_critical_value;
  for (const double p : {0.45, 0.25, 0.025, 1e-4, 1e-12}) {
    CHECK(student_critical_value(p, 1) == Approx(1 / std::tan(p * std::acos(-1.0))).epsilon(1e-10));
    CHECK(student_critical_value(p, 2) ==
          Approx((1 - 2 * p) / std::sqrt(2 * p * (1 - p))).epsilon(1e-10));
  }
  CHECK(student_critical_value(0.025, 10) == Approx(2.228138852).epsilon(1e-9));
  CHECK(student_critical_value(0.025, 1000) == Approx(1.962339081).epsilon(1e-9));
  CHECK(student_critical_value(0.025, 99999.9) ==
        Approx(student_critical_value(0.025, 1e5)).epsilon(1e-9));
  CHECK(student_critical_value(0.025, kInf) == Approx(1.959963985).epsilon(1e-9));
  CHECK(dl::detail::small_sample_factor(2, 0.025) ==
        Approx(12.706204736 * std::sqrt(2.0) / 1.959963985).epsilon(1e-9));
}

TEST_CASE("The bracket takes the bias to one side") {
  CHECK(has_ends(bracket(cost_terms(10, 1, 0.5)), 9 - kKappa, 11));
  CHECK(has_ends(bracket(cost_terms(10, -1, 0.5)), 9, 11 + kKappa));
}

TEST_CASE("Each remedy moves the end of the bracket that it is for") {
  CostTerms terms = cost_terms(10, 1, 0.5);
  SECTION("few observations") {
    terms.small_sample = 2;
    CHECK(has_ends(bracket(terms), 8 - 2 * kKappa, 12));
  }
  SECTION("skew") {
    terms.skew = 0.4;
    CHECK(has_ends(bracket(terms), 9 - kKappa, 11.3));
    terms.skew = -0.4;
    CHECK(has_ends(bracket(terms), 8.7 - kKappa, 11));
  }
  SECTION("half-samples") {
    terms.split_low = 5;
    CHECK(has_ends(bracket(terms), 5, 11));
    terms.split_low = 8;
    CHECK(has_ends(bracket(terms), 9 - kKappa, 11));
  }
  SECTION("smoothed draws") {
    terms.smoothed = {9, 13};
    CHECK(has_ends(bracket(terms), 9 - kKappa, 13));
    terms.smoothed = {4, 10.5};
    CHECK(has_ends(bracket(terms), 4, 11));
  }
  SECTION("possible values") {
    terms.possible = {8, 10.5};
    CHECK(has_ends(bracket(terms), 8, 10.5));
  }
}

TEST_CASE("In a difference, biases add up and errors add in squares") {
  CostTerms first = cost_terms(10, 1, 3);
  first.possible = {0, 11};
  CHECK(has_ends(bracket_of_difference(first, cost_terms(4, 2, 4)), -4 - kKappa, 16 + 2 * kKappa));
  CHECK(has_ends(bracket_of_difference(first, cost_terms(4, -2, 4)), -4 - 3 * kKappa, 16));
}

TEST_CASE("An entry's robust interval joins the basic one and the plug-in's") {
  // The replicates of the estimate fall by 1 and rise by 2, so the basic interval is [8, 11].
  dl::detail::EntryTerms entry{10, {-1, 2}, 10, {-0.1, 0.1}};
  SECTION("it reaches the replicates' upper quantile") {
    CHECK(has_ends(robust_entry_range(entry), 8, 12));
  }
  SECTION("a long rise goes to both sides") {
    entry.plug_in_deviation = {-1, 5};
    CHECK(has_ends(robust_entry_range(entry), 5, 15));
  }
  SECTION("a long fall goes up, and four fifths of its excess down") {
    entry.plug_in_deviation = {-6, 1};
    CHECK(has_ends(robust_entry_range(entry), 5, 16));
  }
  SECTION("a near bound sends the spread to the other side") {
    entry.plug_in_deviation = {-3, 3};
    entry.bounds.low = 6.75;  // 0.65 · 3 / 3.25 of the spread of 6
    CHECK(has_ends(robust_entry_range(entry), 7, 13.6));
    entry.bounds = {-kInf, 12};  // widened replicates can pass a bound
    CHECK(has_ends(robust_entry_range(entry), 4.15, 12));
  }
  SECTION("smoothed draws") {
    entry.smoothed = {-3, 7};
    CHECK(has_ends(robust_entry_range(entry), 7, 17));
    entry.smoothed = {-3, -2.8};  // no wider than the replicates
    CHECK(has_ends(robust_entry_range(entry), 8, 12));
  }
  SECTION("contention") {
    entry = {0, {0, 0}, 0, {0, 0}};
    entry.bounds = {0, 1};
    entry.doubt = 0.25;
    CHECK(has_ends(robust_entry_range(entry), 0, 0.25));
  }
}
