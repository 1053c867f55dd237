// The hot kernels beside this machine's measured peaks, on one core.
// docs/performance.md gives the command that builds it.
#include "kernels/kernels.hpp"

#include <chrono>
#include <cstdio>

#include "linalg/dense_cholesky.hpp"

namespace {

using namespace debiaslp::detail;

template <class Work>
double best_seconds(const Work& work) {
  double best = kInfinity;
  for (int repeat = 0; repeat < 30; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    best = std::min(best, elapsed.count());
  }
  return best;
}

/// Independent multiply-adds on registers, at the widest vector this file is built for.
double peak_flops() {
  using Lanes = double __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));
  constexpr int kChains = 12;
  constexpr int kRounds = 200000;
  volatile double opaque = 0.5;
  const double seconds = best_seconds([&] {
    const Lanes factor = Lanes{} + opaque;
    Lanes chains[kChains];
    for (Lanes& chain : chains) chain = Lanes{} + opaque;
    for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
      for (Lanes& chain : chains) chain = chain * factor + factor;
    }
    for (const Lanes& chain : chains) opaque = chain[0] / 2;
  });
  return 2.0 * kChains * kRounds * sizeof(Lanes) / sizeof(double) / seconds;
}

void report_gram(int size, double peak, Context& context) {
  StripMatrix w;
  w.resize(size, size);
  w.set_zero(context);
  DenseCholesky product;
  product.resize(size);
  product.negated().set_zero(context);
  const double rate =
      1.0 * size * size * size / best_seconds([&] { product.add_gram(w, context); });
  std::printf("| Gram matrix, %d×%d | %.1f GFlop/s | %.0f%% |\n", size, size, rate / 1e9,
              100 * rate / peak);
}

/// Against a dot product over as many bytes, which does nothing but read them.
void report_passes(int size) {
  Buffer data(8 * static_cast<std::size_t>(size), 1.0);
  const auto array = [&](int index) {
    return data.data() + static_cast<std::ptrdiff_t>(index) * size;
  };
  const double read_rate =
      64.0 * size / best_seconds([&] { kernels().dot(array(0), array(4), 4 * size); });
  const Block block{array(0), array(1), array(2), array(3), array(4),
                    array(5), array(6), array(7), size};
  StepSummary summary;
  // It reads four arrays and writes two.
  const double rate =
      48.0 * size / best_seconds([&] { kernels().correct(block, array(2), 1.0, 0.0, &summary); });
  std::printf("| reading %d entries of 8 arrays | %.1f GB/s | peak |\n", size, read_rate / 1e9);
  std::printf("| corrector pass, %d entries | %.1f GB/s | %.0f%% |\n", size, rate / 1e9,
              100 * rate / read_rate);
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): a failure may end a benchmark.
  debiaslp::Control control;
  control.workers = 1;
  Context context(control);
  const double peak = peak_flops();
  std::printf("| kernel (%s) | rate | of peak |\n|---|---|---|\n", kernels().name);
  std::printf("| multiply-adds on registers | %.1f GFlop/s | peak |\n", peak / 1e9);
  for (const int size : {100, 1000}) report_gram(size, peak, context);
  for (const int size : {10000, 400000}) report_passes(size);
}
