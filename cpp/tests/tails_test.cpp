#include "inference/bootstrap/tails.hpp"

#include "fixtures.hpp"
#include "inference/bootstrap/tally.hpp"

namespace tails_test {

using namespace dl::detail;

constexpr int kKinds = 5;
constexpr int kSeries = 4 * kKinds;  // whole strips, and a part of one

/// In turn: of both signs, always zero, mostly zero, with ties, and far from its spread.
std::vector<Vector> draws(int count) {
  std::mt19937 random(count);
  std::vector<Vector> result;
  for (int i = 0; i < count; ++i) {
    Vector& draw = result.emplace_back();
    while (length(draw) < kSeries) {
      const double u = random() / 4294967296.0;
      draw.insert(draw.end(),
                  {u - 0.5, 0.0, u > 0.9 ? u : 0.0, std::floor(4 * u) / 4 - 0.25, 0.9 + u / 1e3});
    }
  }
  return result;
}

/// Adds the draws in reverse, by halves that are then merged.
template <class Summary>
Summary merged(const Summary& empty, const std::vector<Vector>& values) {
  Summary halves[2] = {empty, empty};
  for (int i = length(values) - 1; i >= 0; --i) halves[i % 2].add(values[i].data());
  Vector written;
  halves[1].write(written);
  Reader reader(written);
  halves[0].merge(reader);
  reader.require_end();
  return halves[0];
}

TEST_CASE("Tails are the ends of the sorted series, however they were added", "[tails]") {
  const int count = GENERATE(1, 5, 200);
  const int depth = GENERATE(1, 8, 31, 40);
  const bool is_dense = GENERATE(false, true);
  const std::vector<Vector> values = draws(count);
  Tails whole(kSeries, depth, is_dense);
  CHECK(whole.is_sorted() == (is_dense && depth <= SortedTails::kMostDepth));
  for (const Vector& draw : values) whole.add(draw.data());
  for (const Tails& tails : {whole, merged(Tails(kSeries, depth, is_dense), values)}) {
    for (int series = 0; series < kSeries; ++series) {
      for (const bool upper : {false, true}) {
        Vector sorted(count);
        for (int i = 0; i < count; ++i) sorted[i] = upper ? -values[i][series] : values[i][series];
        std::sort(sorted.begin(), sorted.end());
        sorted.resize(std::min(count, depth));
        Vector found;
        tails.extremes(series, upper, count, found);
        CHECK(distance(found, sorted) == 0.0);
      }
    }
  }
}

TEST_CASE("Sorted tails and heaps read each other's summaries", "[tails]") {
  const bool is_dense = GENERATE(false, true);
  Tails writer(kSeries, 8, is_dense);
  for (const Vector& draw : draws(30)) writer.add(draw.data());
  Vector written;
  writer.write(written);
  Reader in(written);
  Tails reader(kSeries, 8, !is_dense);
  reader.merge(in);
  in.require_end();
  for (int series = 0; series < kSeries; ++series) {
    for (const bool upper : {false, true}) {
      Vector own;
      Vector read;
      writer.extremes(series, upper, 30, own);
      reader.extremes(series, upper, 30, read);
      CHECK(own == read);
    }
  }
}

TEST_CASE("A tally sorts the tails of a smoothed plan, and not of a sparse one", "[tails]") {
  const dl::Control control;
  Context context(control);
  const Estimate estimate(dl::Problem::transport(uniform(36, 0, 1, 1), 6, 6),
                          {some_counts(6, 2), some_counts(6, 3)}, {}, context);
  const Tally tally(estimate);
  CHECK(tally.stripes().front().debiased.is_sorted());
  CHECK_FALSE(tally.stripes().front().plug_in.is_sorted());
}

TEST_CASE("Moments match two passes, with the same bits in any order", "[tails]") {
  const int count = GENERATE(2, 1000);
  const std::vector<Vector> values = draws(count);
  Moments whole(kSeries);
  for (const Vector& draw : values) whole.add(draw.data());
  const Moments other = merged(Moments(kSeries), values);
  for (int series = 0; series < kSeries; ++series) {
    double mean = 0.0;
    for (const Vector& draw : values) mean += draw[series] / count;
    double variance = 0.0;
    for (const Vector& draw : values) variance += std::pow(draw[series] - mean, 2) / (count - 1);
    const double found = whole.standard_deviation(series, count);
    CHECK(found * found == Approx(variance).epsilon(1e-12).margin(1e-15));
    CHECK(found == other.standard_deviation(series, count));
  }
}

TEST_CASE("A summary of tails that is cut short is refused", "[tails]") {
  Tails tails(kSeries, 3);
  for (const Vector& draw : draws(10)) tails.add(draw.data());
  Vector written;
  tails.write(written);
  written.pop_back();
  Reader reader(written);
  CHECK_THROWS_AS(tails.skip(reader), dl::InputError);
}

}  // namespace tails_test
