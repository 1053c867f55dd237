#include <cstdlib>

#include "fixtures.hpp"

TEST_CASE("The kernels in use are those asked for, or else the best") {
  const dl::BuildInfo info = dl::build_info();
  const char* requested = std::getenv("DEBIASLP_ISA");
  CHECK(info.available_instruction_sets.front() == "baseline");
  CHECK(info.instruction_set == (requested ? requested : info.available_instruction_sets.back()));
}

TEST_CASE("The plain programs have their known optima") {
  const dl::Solution plan = dl::solve(two_by_two(), Vector{0.7, 0.3, 0.4, 0.6});
  CHECK(distance(plan.x, {0.4, 0.3, 0.0, 0.3}) < 1e-12);
  CHECK(plan.value == Approx(0.3));

  // The cheap route through node 1 fills up, and the rest goes direct.
  const std::vector<int> tail{0, 1, 0};
  const std::vector<int> head{1, 2, 2};
  const auto network =
      dl::Problem::flow_from_arcs(tail, head, Vector{1, 1, 5}, Vector{2, kInf, kInf});
  CHECK(distance(dl::solve(network, Vector{3, 0, -3}).x, {2, 2, 1}) < 1e-9);

  const dl::Solution mix = dl::solve(program_study().problem, Vector{4, 12, 18});
  CHECK(distance(mix.x, {2, 6}) < 1e-7);
  CHECK(distance(mix.dual, {0, -1.5, -1}) < 1e-7);
}

TEST_CASE("The penalized 2x2 plan solves its scalar equation") {
  // x = [[½ − t, t], [t, ½ − t]] is optimal where p′(−t/r) − p′((t − ½)/r) = 3/2.
  const double r = GENERATE(0.3, 1e-2, 1e-5);
  const std::string name = GENERATE("exp", "log", "inverse", "smooth_quadratic");
  CAPTURE(r, name);
  const dl::PenaltyPtr p = dl::penalty_by_name(name);
  const Vector x = dl::solve(two_by_two(), Vector(4, 0.5), {r, p}).x;
  const double t = x[1];
  CHECK(distance(x, {0.5 - t, t, t, 0.5 - t}) < 1e-9);
  CHECK(p->slope(-t / r) - p->slope((t - 0.5) / r) == Approx(1.5).epsilon(1e-5));
}

TEST_CASE("The 2x2 limit law and debiasing match the paper") {
  const bool logarithm = GENERATE(true, false);
  const dl::PenaltyPtr penalty = logarithm ? dl::log_penalty() : dl::exp_penalty();
  const double delta = logarithm ? 2.0 / 3.0 : -std::log(1.5);
  const Vector d_star{-delta, delta, delta, -delta};
  const Vector b(4, 0.5);

  const dl::LimitLaw law(two_by_two(), b, penalty);
  CHECK(distance(law.x_star(), {0.5, 0, 0, 0.5}) < 1e-9);
  CHECK(law.zero_set() == std::vector<char>{0, 1, 1, 0});
  CHECK(distance(law.d_star(), d_star) < 1e-6);
  CHECK(distance(law.apply(Vector{3, -3, 1, -1}), {2, 1, -1, -2}) < 1e-6);

  const dl::Debiased debiased = dl::debias(two_by_two(), b, {1e-4, penalty});
  CHECK(distance(debiased.x, law.x_star()) < 1e-7);
  CHECK(distance(debiased.bias_direction, d_star) < 1e-3);
}

TEST_CASE("Far into the limit, the 2x2 cost has variance 1/(8n)") {
  const double n = 1e9;
  const dl::Data half = dl::Data::counts(Vector{n / 2, n / 2});
  dl::InferOptions options = resamples(1000);
  options.r = 0.01;
  options.method = GENERATE(dl::Method::kBasic, dl::Method::kNormal);
  const dl::Estimates cost = dl::infer(two_by_two(), {half, half}, options).value;

  const double deviation = std::sqrt(1 / (8 * n));
  const double tolerance = options.method == dl::Method::kNormal ? 1e-3 : 0.1;
  CHECK(std::abs(cost.estimate[0]) < 0.01 * deviation);
  CHECK(cost.standard_error[0] == Approx(deviation).epsilon(tolerance));
  CHECK(cost.high[0] - cost.low[0] == Approx(2 * 1.96 * deviation).epsilon(tolerance));
}

TEST_CASE("Transport meets its optimality conditions at sizes that straddle the kernels' blocks") {
  const int sources = GENERATE(1, 3, 8, 17, 70, 133);
  const int targets = sources + 6;
  const double r = 1e-3 / sources;
  CAPTURE(sources);
  const Vector cost = uniform(sources * targets, 0, 1, 3);
  const Vector b = transport_study(sources, targets).b();
  const dl::PenaltyPtr penalty = GENERATE(dl::exp_penalty(), dl::log_penalty());
  const dl::Solution solution =
      dl::solve(dl::Problem::transport(cost, sources, targets), b, {r, penalty});

  Vector marginals(b.size(), 0.0);
  Vector reduced_costs;
  Vector slopes;
  for (int entry = 0; entry < sources * targets; ++entry) {
    const int row = entry / targets;
    const int column = sources + entry % targets;
    marginals[row] += solution.x[entry];
    marginals[column] += solution.x[entry];
    reduced_costs.push_back(cost[entry] - solution.dual[row] - solution.dual[column]);
    slopes.push_back(penalty->slope(-solution.x[entry] / r));
  }
  CHECK(distance(marginals, b) < 1e-8);
  CHECK(distance(reduced_costs, slopes) < 1e-6);
}
