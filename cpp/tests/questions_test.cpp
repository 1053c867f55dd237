#include "fixtures.hpp"

TEST_CASE("A shifted sample is that far away, with the same bits in threads", "[questions]") {
  for (const int dimension : {1, 2}) {
    const Vector x = uniform(60 * dimension, 0.0, 1.0, 1);
    Vector y = x;
    for (double& value : y) value += 2.0;
    const auto samples = dl::Observations::points(x, y, dimension);
    for (const bool paired : {false, true}) {
      const dl::DistanceOptions options{2.0, paired, 0.95, 39};
      const dl::Distance serial = dl::wasserstein(samples, options, workers(1));
      CHECK(serial.statistic == Approx(2.0 * std::sqrt(dimension)));
      CHECK(serial.pvalue == 1.0 / 40);
      const dl::Distance shared = dl::wasserstein(samples, options, workers(4));
      CHECK(shared.null_distribution == serial.null_distribution);
      CHECK(shared.bootstrap_distribution == serial.bootstrap_distribution);
    }
  }
}

TEST_CASE("Labels must lie in their table", "[questions]") {
  const Vector cost{0, 3, 5, 0};
  const std::vector<int> x{0, 0, 0, 1};
  const std::vector<int> y{0, 1};
  CHECK(dl::wasserstein(dl::Observations::labelled(x, y, cost, 2)).statistic == 0.75);
  CHECK(dl::wasserstein(dl::Observations::labelled(y, x, cost, 2)).statistic == 1.25);
  CHECK_THROWS_AS(dl::Observations::labelled(x, std::vector<int>{0, 2}, cost, 2), dl::InputError);
}

TEST_CASE("Comparisons and bounds are made of ordinary fits", "[questions][threads]") {
  const dl::Problem problem = two_by_two();
  const dl::Data target = dl::Data::fixed(Vector{0.5, 0.5});
  const Vector totals{70, 30, 60, 40, 80, 20, 70, 30};
  const dl::Dataset donors{dl::Data::clusters(dl::Triplets::from_dense(totals, 4, 2)), target};
  const dl::Dataset draws{dl::Data::replicates(Vector{0.6, 0.4}, Vector{0.55, 0.45, 0.65, 0.35}),
                          target};

  const dl::Comparison change = dl::compare(problem, donors, draws, resamples(50), workers(4));
  CHECK(same_bits(change.first, dl::infer(problem, donors, resamples(50), workers(1))));
  CHECK(change.second.n_resamples == 2);
  CHECK(change.value.plug_in[0] == Approx(0.1));

  const dl::Bounds range = dl::bounds(problem, donors, resamples(50), workers(4));
  CHECK(same_bits(range.lower, change.first));
  CHECK(range.upper.value.plug_in[0] == Approx(1.1));
  CHECK(range.low < 0.2);
  CHECK(range.high > 1.1);

  dl::Control late;
  late.timeout = 0.0;
  CHECK_THROWS_AS(dl::bounds(problem, donors, resamples(50), late), dl::TimeoutError);
}
