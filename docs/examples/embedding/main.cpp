// Intervals for a transport plan between two samples. compare.py does the same in Python.
#include <cstdio>
#include <debiaslp/debiaslp.hpp>
#include <exception>
#include <vector>

namespace dl = debiaslp;

namespace {

void print(const dl::Estimates& estimates) {
  for (std::size_t i = 0; i < estimates.estimate.size(); ++i) {
    std::printf("%.17g %.17g %.17g\n", estimates.estimate[i], estimates.low[i], estimates.high[i]);
  }
}

}  // namespace

int main() try {
  const std::vector<double> km{1.4, 4.0, 8.6, 6.3, 5.8, 2.0, 7.6, 8.2, 10.8, 8.1, 2.2, 6.1};
  const std::vector<double> supply{310, 190, 500};
  const std::vector<double> demand{205, 290, 245, 260};

  dl::InferOptions options;
  options.seed = 2024;
  const dl::Fit fit = dl::infer(dl::Problem::transport(km, 3, 4),
                                {dl::Data::counts(supply), dl::Data::counts(demand)}, options);

  // The kernels in use; then estimate, low and high for the cost and for each entry.
  std::puts(dl::build_info().instruction_set.c_str());
  print(fit.value);
  print(fit.x);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
