#include "fixtures.hpp"

TEST_CASE("Chunks of replicates merge to the bits of one run, in any order") {
  for (const Study& study : one_study_of_each_kind()) {
    dl::InferOptions options = resamples(90);
    options.functionals =
        dl::Functionals::mass_within(uniform(study.problem.variables(), 0, 1, 9), Vector{0.3, 0.8});
    dl::Analysis whole(study.problem, study.data, options);
    dl::Analysis remote(study.problem, study.data, options);
    for (const auto& [first, last] : {std::pair{50, 90}, std::pair{0, 1}, std::pair{1, 50}}) {
      remote.run(first, last);
      whole.merge(remote.take());
      CHECK(remote.completed() == 0);
    }
    CHECK(whole.completed() == whole.planned());
    CHECK(same_bits(whole.fit(), dl::infer(study.problem, study.data, options)));
  }
}

TEST_CASE("A summary is far smaller than replicates times entries") {
  const Study study = transport_study(10, 10);
  dl::Analysis analysis(study.problem, study.data, resamples(400));
  analysis.run(0, 400);
  CHECK(analysis.take().size() < 400 * 100 / 4);
}

TEST_CASE("A summary that is cut short or merged twice is refused") {
  const Study study = transport_study(3, 4);
  dl::Analysis analysis(study.problem, study.data, resamples(30));
  CHECK_THROWS_AS(analysis.run(20, 31), dl::InputError);
  analysis.run(0, 10);
  Vector summary = analysis.take();
  SECTION("empty") { summary.clear(); }
  SECTION("short") { summary.pop_back(); }
  SECTION("twice") { analysis.merge(summary); }
  CHECK_THROWS_AS(analysis.merge(summary), dl::InputError);
}

TEST_CASE("Every method and kind of problem gives intervals around its plug-in solution") {
  dl::InferOptions options = resamples(60);
  options.method = GENERATE(dl::Method::kRobust, dl::Method::kBasic, dl::Method::kNormal);
  options.penalty = GENERATE(dl::exp_penalty(), dl::log_penalty());
  for (const Study& study : one_study_of_each_kind()) {
    const dl::Fit fit = dl::infer(study.problem, study.data, options);
    const double plain = dl::solve(study.problem, study.b()).value;
    CHECK(fit.value.plug_in[0] == Approx(plain));
    CHECK(fit.value.standard_error[0] > 0);
    CHECK(std::abs(fit.value.estimate[0] - plain) < 4 * fit.value.standard_error[0]);
    CHECK(std::equal(fit.x.low.begin(), fit.x.low.end(), fit.x.high.begin(), fit.x.high.end(),
                     std::less_equal<>()));
  }
}

TEST_CASE("A summary of another problem, data, option or seed is refused") {
  const dl::Dataset data{dl::Data::counts(Vector{40, 60}), dl::Data::counts(Vector{50, 50})};
  const dl::InferOptions options = resamples(10);
  dl::Analysis analysis(two_by_two(), data, options);
  const auto merge = [&](const dl::Problem& problem, const dl::Dataset& own_data,
                         const dl::InferOptions& own) {
    dl::Analysis other(problem, own_data, own);
    other.run(0, 5);
    analysis.merge(other.take());
  };
  const auto refused = Catch::Contains("another analysis");
  CHECK_THROWS_WITH(merge(dl::Problem::transport(Vector{0, 1, 3, 0}, 2, 2), data, options),
                    refused);
  CHECK_THROWS_WITH(merge(two_by_two(), {data[1], data[0]}, options), refused);
  std::vector<dl::InferOptions> others(5, options);
  ++others[0].seed;
  others[1].r = 0.01;
  others[2].penalty = dl::log_penalty();
  others[3].confidence_level = 0.9;
  others[4].infeasible = dl::Infeasible::kExtreme;
  for (const dl::InferOptions& own : others) {
    CHECK_THROWS_WITH(merge(two_by_two(), data, own), refused);
  }
  CHECK(analysis.completed() == 0);
  merge(two_by_two(), data, options);
  CHECK(analysis.completed() == 5);
}
