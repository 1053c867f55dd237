#include <future>

#include "fixtures.hpp"

namespace {

/// Catch2's assertions are not thread-safe, so each thread returns its verdict.
template <class Check>
bool holds_in_four_threads(const Check& check) {
  std::vector<std::future<bool>> verdicts(4);
  for (auto& verdict : verdicts) verdict = std::async(std::launch::async, check);
  return std::all_of(verdicts.begin(), verdicts.end(), [](auto& verdict) { return verdict.get(); });
}

}  // namespace

TEST_CASE("One seed gives the same bits for any number of workers", "[threads]") {
  for (const Study& study : one_study_of_each_kind()) {
    const dl::Fit serial = dl::infer(study.problem, study.data, resamples(100), workers(1));
    for (const int count : {0, 2, 7}) {
      CHECK(
          same_bits(dl::infer(study.problem, study.data, resamples(100), workers(count)), serial));
    }
    CHECK_FALSE(same_bits(dl::infer(study.problem, study.data, resamples(100, 8)), serial));
  }
}

TEST_CASE("A solve that is large enough to share out has the bits of a serial one", "[threads]") {
  const Study study = transport_study(260, 300);
  const dl::SolveOptions options{1e-4, dl::log_penalty()};
  CHECK(dl::solve(study.problem, study.b(), options, workers(2)).x ==
        dl::solve(study.problem, study.b(), options, workers(1)).x);
}

TEST_CASE("A new problem serves many threads at once", "[threads]") {
  // The shared copy has never been used, so any set-up that it does lazily is raced for.
  const std::vector<Study> shared = one_study_of_each_kind();
  const std::vector<Study> own = one_study_of_each_kind();
  for (std::size_t i = 0; i < shared.size(); ++i) {
    const dl::Fit expected = dl::infer(own[i].problem, own[i].data, resamples(40));
    CHECK(holds_in_four_threads([&] {
      return same_bits(dl::infer(shared[i].problem, shared[i].data, resamples(40)), expected);
    }));
  }
}

TEST_CASE("A limit law serves many threads at once", "[threads]") {
  const Study study = transport_study(6, 7);
  const Vector expected = dl::LimitLaw(study.problem, study.b()).m_star();
  const dl::LimitLaw shared(study.problem, study.b());
  CHECK(holds_in_four_threads([&] { return shared.m_star() == expected; }));
}

TEST_CASE("infer_many equals infer, and a bad data set loses no other", "[threads]") {
  const dl::Problem problem = transport_study(4, 5).problem;
  std::vector<dl::Dataset> datasets(12);
  for (unsigned i = 0; i < datasets.size(); ++i) {
    if (i != 5) datasets[i] = transport_study(4, 5, 10 * i).data;
  }
  const std::vector<dl::Outcome> outcomes = dl::infer_many(problem, datasets, resamples(30, 100));
  REQUIRE(outcomes.size() == datasets.size());
  for (unsigned i = 0; i < datasets.size(); ++i) {
    const std::optional<dl::Fit>& fit = outcomes[i].fit;
    if (i == 5) {
      REQUIRE_FALSE(fit);
      CHECK_THROWS_AS(std::rethrow_exception(outcomes[i].error), dl::InputError);
    } else {
      CHECK((fit && same_bits(*fit, dl::infer(problem, datasets[i], resamples(30, 100 + i)))));
    }
  }
}
