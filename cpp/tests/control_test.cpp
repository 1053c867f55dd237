#ifdef __linux__
#include <pthread.h>
#endif

#include <atomic>
#include <chrono>
#include <stdexcept>
#include <thread>

#include "fixtures.hpp"

namespace {

/// Far more replicates than any test has time for.
dl::InferOptions endless() {
  dl::InferOptions options = resamples(1'000'000);
  options.entrywise = false;
  return options;
}

}  // namespace

TEST_CASE("Another thread can cancel a call", "[threads]") {
  const Study study = transport_study(20, 20);
  std::atomic<bool> stop{false};
  dl::Control control;
  control.cancelled = [&stop] { return stop.load(); };
  control.timeout = 60;
  std::thread canceller([&stop] {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    stop = true;
  });
  CHECK_THROWS_AS(dl::infer(study.problem, study.data, endless(), control), dl::CancelledError);
  canceller.join();
}

TEST_CASE("Cancellation and the deadline reach inside one long solve", "[threads]") {
  const Study study = transport_study(900, 900);
  dl::Control control;
  control.cancelled = [] { return true; };
  CHECK_THROWS_AS(dl::solve(study.problem, study.b(), {1e-7}, control), dl::CancelledError);
  control.cancelled = nullptr;
  control.timeout = 0.02;
  CHECK_THROWS_AS(dl::solve(study.problem, study.b(), {1e-7}, control), dl::TimeoutError);
}

TEST_CASE("An interrupted analysis resumes to the bits of an unbroken one", "[threads]") {
  const Study study = transport_study(6, 6);
  dl::Analysis analysis(study.problem, study.data, resamples(300));
  dl::Control control;
  int interruptions = 0;
  for (control.timeout = 1e-4; analysis.completed() < analysis.planned(); control.timeout *= 1.5) {
    try {
      analysis.run(0, analysis.planned(), control);
    } catch (const dl::TimeoutError&) {
      ++interruptions;
      REQUIRE(analysis.fit().n_resamples == analysis.completed());
    }
  }
  CHECK(interruptions > 0);
  CHECK(same_bits(analysis.fit(), dl::infer(study.problem, study.data, resamples(300))));
}

TEST_CASE("Progress rises to the total, on the calling thread", "[threads]") {
  const Study study = transport_study(10, 10);
  std::vector<int> counts;
  bool as_promised = true;
  dl::Control control;
  control.progress = [&, caller = std::this_thread::get_id()](int done, int total) {
    as_promised = as_promised && total == 300 && std::this_thread::get_id() == caller;
    counts.push_back(done);
  };
  dl::infer(study.problem, study.data, resamples(300), control);
  REQUIRE_FALSE(counts.empty());
  CHECK(as_promised);
  CHECK(std::is_sorted(counts.begin(), counts.end()));
  CHECK(counts.back() == 300);
}

TEST_CASE("An exception from a callback stops the call and reaches the caller", "[threads]") {
  const Study study = transport_study(20, 20);
  dl::Control control;
  control.timeout = 60;
  SECTION("progress") {
    control.progress = [](int /*done*/, int /*total*/) { throw std::range_error("stop"); };
  }
  SECTION("cancelled") {
    control.cancelled = []() -> bool { throw std::range_error("stop"); };
  }
  CHECK_THROWS_AS(dl::infer(study.problem, study.data, endless(), control), std::range_error);
}

TEST_CASE("A cancelled infer_many keeps the data sets that it finished", "[threads]") {
  const Study study = transport_study(6, 6);
  const std::vector<dl::Dataset> datasets(20'000, study.data);
  int finished = 0;
  dl::Control control;
  control.progress = [&finished](int done, int /*total*/) { finished = done; };
  control.cancelled = [&finished] { return finished >= 4; };
  const auto outcomes = dl::infer_many(study.problem, datasets, resamples(20), control);
  const auto has_fit = [](const dl::Outcome& outcome) { return outcome.fit.has_value(); };
  CHECK(std::count_if(outcomes.begin(), outcomes.end(), has_fit) >= 4);
  REQUIRE(outcomes.back().error);
  CHECK_THROWS_AS(std::rethrow_exception(outcomes.back().error), dl::CancelledError);
}

#ifdef __GLIBC__
TEST_CASE("A thread may be ended inside its progress callback", "[threads]") {
  const Study study = transport_study(6, 6);
  for (const bool many : {false, true}) {
    dl::Control control = workers(2);
    control.progress = [](int /*done*/, int /*total*/) { pthread_exit(nullptr); };
    bool returned = false;
    std::thread([&] {
      if (many) {
        dl::infer_many(study.problem, std::vector(2000, study.data), resamples(99), control);
      } else {
        dl::infer(study.problem, study.data, endless(), control);
      }
      returned = true;
    }).join();
    CHECK_FALSE(returned);
  }
}
#endif
