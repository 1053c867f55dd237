#include "fixtures.hpp"

using Catch::Contains;

// The Python layer checks shapes before the core sees them, so only these tests reach the core's
// own checks. Under AddressSanitizer a missing one is a read out of bounds.
TEST_CASE("Sizes that disagree are refused") {
  const Vector three{1, 2, 3};
  const std::vector<int> nodes{0, 1, 2};
  const dl::Triplets row = dl::Triplets::from_dense(three, 1, 3);
  CHECK_THROWS_AS(dl::Problem::transport(three, 2, 2), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::transport(three, -1, -3), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::transport(three, 1 << 30, 1 << 30), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::transport({}, 0, 0), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::flow(three, 2), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::flow_from_arcs(nodes, {}, three), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::flow_from_arcs(nodes, nodes, three, Vector{1}), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::flow_from_arcs(nodes, nodes, three, {}, 2), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::linear_program(Vector{1}, row), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::linear_program(three, row, 2, three, three), dl::InputError);
  CHECK_THROWS_AS(dl::Problem::linear_program(three, row, 0, Vector{0}, three), dl::InputError);
  CHECK_THROWS_AS(dl::Triplets::from_dense(three, 2, 2), dl::InputError);
  CHECK_THROWS_AS(dl::Data::counts({}), dl::InputError);
  CHECK_THROWS_AS(dl::Data::samples(three, 2), dl::InputError);
  CHECK_THROWS_AS(dl::Data::samples(three, 0), dl::InputError);
  CHECK_THROWS_AS(dl::Data::samples(three, 1, 0), dl::InputError);
  CHECK_THROWS_AS(dl::Data::gaussian(three, Vector{1, 1}), dl::InputError);
  CHECK_THROWS_AS(dl::solve(two_by_two(), three), dl::InputError);
  CHECK_THROWS_AS(dl::infer(two_by_two(), {}), dl::InputError);
  CHECK_THROWS_AS(dl::infer(two_by_two(), {some_counts(3, 1)}), dl::InputError);

  const dl::LimitLaw law(two_by_two(), Vector(4, 0.5));
  CHECK_THROWS_AS(law.apply(three), dl::InputError);
  CHECK_THROWS_AS(law.covariance(three), dl::InputError);
  CHECK_THROWS_AS(law.variance(three), dl::InputError);
}

TEST_CASE("Malformed triplets are refused") {
  const auto matrix =
      GENERATE(dl::Triplets{1, 2, {1}, {0}, {1.0}}, dl::Triplets{1, 2, {0}, {-1}, {1.0}},
               dl::Triplets{1, 2, {0, 0}, {0}, {1.0}}, dl::Triplets{-1, 2, {}, {}, {}},
               dl::Triplets{1, 2, {0}, {0}, {std::nan("")}});
  CHECK_THROWS_AS(dl::Problem::linear_program(Vector{1, 1}, matrix), dl::InputError);
  CHECK_THROWS_AS(dl::Functionals::weights(matrix), dl::InputError);
}

TEST_CASE("A bad option is named in the message") {
  const Study study = transport_study(2, 2);
  dl::InferOptions options;
  dl::Control control;
  const char* name = nullptr;
  const auto spoil = [&name](const char* option_name, auto& option, const auto& value) {
    name = option_name;
    option = value;
  };
  SECTION("r") { spoil("r is", options.r, -1.0); }
  SECTION("cost_scale") { spoil("cost_scale", options.cost_scale, 0.0); }
  SECTION("confidence_level") { spoil("confidence_level", options.confidence_level, 1.0); }
  SECTION("n_resamples") { spoil("n_resamples", options.n_resamples, -1); }
  SECTION("penalty") { spoil("penalty", options.penalty, nullptr); }
  SECTION("workers") { spoil("workers", control.workers, -2); }
  SECTION("timeout") { spoil("timeout", control.timeout, std::nan("")); }
  SECTION("functionals") {
    spoil("functionals", options.functionals, dl::Functionals::mass_within(Vector{1}, Vector{1}));
  }
  CHECK_THROWS_WITH(dl::infer(study.problem, study.data, options, control), Contains(name));
}

TEST_CASE("Infeasible, unbounded and non-unique programs are told apart") {
  const auto blocked = dl::Problem::transport(Vector{0, kInf, kInf, 0}, 2, 2);
  CHECK_THROWS_AS(dl::solve(blocked, Vector{0.7, 0.3, 0.4, 0.6}), dl::InfeasibleError);

  const dl::Triplets difference = dl::Triplets::from_dense(Vector{1, -1}, 1, 2);
  CHECK_THROWS_AS(dl::solve(dl::Problem::linear_program(Vector{-1, 0}, difference), Vector{1}),
                  dl::UnboundedError);
  CHECK_THROWS_AS(dl::solve(dl::Problem::flow(Vector{0, 1, -2, 0}, 2), Vector{1, -1}),
                  dl::UnboundedError);

  const auto flat = dl::Problem::transport(Vector(4, 1.0), 2, 2);
  CHECK_THROWS_AS(dl::LimitLaw(flat, Vector(4, 0.5)), dl::AssumptionError);
}
