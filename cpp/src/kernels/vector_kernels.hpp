#pragma once

#include "kernels/pack.hpp"

namespace debiaslp::detail::DEBIASLP_ISA {

inline void log_each(const double* in, int count, double* out) {
  Eigen::Map<Eigen::ArrayXd>(out, count) = Eigen::Map<const Eigen::ArrayXd>(in, count).log();
}

inline void exp_each(const double* in, int count, double* out) {
  Eigen::Map<Eigen::ArrayXd>(out, count) = Eigen::Map<const Eigen::ArrayXd>(in, count).exp();
}

inline double dot(const double* a, const double* b, int count) {
  double total = 0.0;
  over_packs(count, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    V sum = V::all(0.0);
    for (int i = begin; i < end; i += V::kWidth) sum = fma(V::load(a + i), V::load(b + i), sum);
    total += sum.sum();
  });
  return total;
}

inline void gather(const Run* runs, int count, const double* potential, double* out) {
  for (const Run* run = runs; run != runs + count; ++run) {
    const double tail = potential[run->tail];
    const double* heads = potential + run->head;
    const int length = run->length;
    if (length < kWidth) {
      for (int i = 0; i < length; ++i) out[i] = tail - heads[i];
    } else {
      // The last pack overlaps the one before it.
      const Pack from = Pack::all(tail);
      const int last = length - kWidth;
      for (int i = 0; i < last; i += kWidth) (from - Pack::load(heads + i)).store(out + i);
      (from - Pack::load(heads + last)).store(out + last);
    }
    out += length;
  }
}

inline void scatter(const Run* runs, int count, const double* flow, double* balance) {
  for (const Run* run = runs; run != runs + count; ++run) {
    double* heads = balance + run->head;
    double total = 0.0;
    over_packs(run->length, [&](auto lanes, int begin, int end) {
      using V = decltype(lanes);
      V sum = V::all(0.0);
      for (int i = begin; i < end; i += V::kWidth) {
        const V amount = V::load(flow + i);
        (V::load(heads + i) - amount).store(heads + i);
        sum = sum + amount;
      }
      total += sum.sum();
    });
    balance[run->tail] += total;
    flow += run->length;
  }
}

inline double cheapest(const double* cost, const double* potential, int count) {
  if (count < kWidth) {
    Single least{cost[0] + potential[0]};
    for (int i = 1; i < count; ++i) least = min(least, Single{cost[i] + potential[i]});
    return least.v;
  }
  const int last = count - kWidth;
  Pack least = Pack::load(cost + last) + Pack::load(potential + last);
  for (int i = 0; i < last; i += kWidth) {
    least = min(least, Pack::load(cost + i) + Pack::load(potential + i));
  }
  return least.smallest();
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
