#pragma once

#include <cstdint>
#include <cstring>

#include "kernels/pack.hpp"

namespace debiaslp::detail::DEBIASLP_ISA {

/// For positive, normal numbers only, which makes it twice as fast as Eigen's.
/// With x = 2ᵉ m and m near 1, ln x = e ln 2 + 2 atanh((m − 1) / (m + 1)).
inline void log_each(const double* __restrict in, int count, double* __restrict out) {
  constexpr std::uint64_t kRootHalf = 0x3fe6a09e667f3bcdU;
  constexpr std::uint64_t kOne = 0x3ff0000000000000U;
  constexpr std::uint64_t kMantissa = 0x000fffffffffffffU;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000U;
  const auto as_double = [](std::uint64_t bits) {
    double value = 0.0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  };
  for (int i = 0; i < count; ++i) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, in + i, sizeof bits);
    bits += kOne - kRootHalf;
    const double e = as_double(kTwoTo52 | bits >> 52) - (0x1p52 + 1023.0);
    const double m = as_double((bits & kMantissa) + kRootHalf);
    const double f = (m - 1.0) / (m + 1.0);
    const double g = f * f;
    const double g2 = g * g;
    const double low = (2.0 / 3 + g * (2.0 / 5)) + g2 * (2.0 / 7 + g * (2.0 / 9));
    const double high =
        (2.0 / 11 + g * (2.0 / 13)) + g2 * (2.0 / 15 + g * (2.0 / 17) + g2 * (2.0 / 19));
    out[i] = e * 0.6931471805599453 + f * (2.0 + g * (low + g2 * g2 * high));
  }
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

inline void add_products(const double* a, const double* b, int count, double* sum) {
  over_packs(count, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    for (int i = begin; i < end; i += V::kWidth) {
      fma(V::load(a + i), V::load(b + i), V::load(sum + i)).store(sum + i);
    }
  });
}

/// As in most sparse networks.
inline bool are_single_arcs(const Run* runs, int count) {
  return runs[count - 1].first + runs[count - 1].length - runs->first == count;
}

inline void gather(const Run* runs, int count, const double* potential, double* out) {
  if (are_single_arcs(runs, count)) {
    for (int i = 0; i < count; ++i) out[i] = potential[runs[i].tail] - potential[runs[i].head];
    return;
  }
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

/// Adds amount(lanes, run, k, arc) to the tail's total, and HeadSign times it to the head's, for
/// the k-th arc of each run.
template <int HeadSign, class Amount>
void add_to_ends(const Run* runs, int count, double* totals, const Amount& amount) {
  for (const Run* next = runs; next != runs + count; ++next) {
    const Run run = *next;
    const int first = run.first - runs->first;
    double* heads = totals + run.head;
    if (run.length == 1) {
      const double value = amount(Single{}, run, 0, first).v;
      *heads += HeadSign * value;
      totals[run.tail] += value;
      continue;
    }
    double total = 0.0;
    over_packs(run.length, [&](auto lanes, int begin, int end) {
      using V = decltype(lanes);
      V sum = V::all(0.0);
      for (int k = begin; k < end; k += V::kWidth) {
        const V value = amount(lanes, run, k, first + k);
        const V head = V::load(heads + k);
        (HeadSign > 0 ? head + value : head - value).store(heads + k);
        sum = sum + value;
      }
      total += sum.sum();
    });
    totals[run.tail] += total;
  }
}

/// For runs to the same heads. Those of a small matrix would each wait for the stores of the last.
inline void scatter_rows(const Run* runs, int count, const double* flow, double* balance) {
  const int length = runs->length;
  double* heads = balance + runs->head;
  over_packs(length, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    for (int k = begin; k < end; k += V::kWidth) {
      V sum = V::all(0.0);
      for (int row = 0; row < count; ++row) sum = sum + V::load(flow + (row * length + k));
      (V::load(heads + k) - sum).store(heads + k);
    }
  });
  for (int row = 0; row < count; ++row, flow += length)
    balance[runs[row].tail] += sum_of(flow, length);
}

inline void scatter(const Run* runs, int count, const double* flow, double* balance) {
  if (are_single_arcs(runs, count)) {
    // Along a street, each arc's tail would wait for the store to the last one's head.
    for (int i = 0; i < count; ++i) balance[runs[i].tail] += flow[i];
    for (int i = 0; i < count; ++i) balance[runs[i].head] -= flow[i];
    return;
  }
  constexpr int kLeastRows = 4;
  int rows = 1;
  while (rows < count && runs[rows].head == runs->head && runs[rows].length == runs->length) ++rows;
  if (rows >= kLeastRows) {
    scatter_rows(runs, rows, flow, balance);
    flow += static_cast<std::ptrdiff_t>(rows) * runs->length;
    runs += rows;
    count -= rows;
  }
  add_to_ends<-1>(runs, count, balance, [flow](auto lanes, const Run& /*run*/, int /*k*/, int arc) {
    return decltype(lanes)::load(flow + arc);
  });
}

inline void weigh(const Run* runs, int count, double scale, const double* numerator,
                  const double* denominator, double* d, double* total) {
  add_to_ends<1>(runs, count, total, [=](auto lanes, const Run& /*run*/, int /*k*/, int arc) {
    using V = decltype(lanes);
    const V weight = V::all(scale) * V::load(numerator + arc) / V::load(denominator + arc);
    weight.store(d + arc);
    return weight;
  });
}

inline void diffuse(const Run* runs, int count, const double* d, const double* v, double* out) {
  add_to_ends<-1>(runs, count, out, [=](auto lanes, const Run& run, int k, int arc) {
    using V = decltype(lanes);
    return V::load(d + arc) * (V::all(v[run.tail]) - V::load(v + run.head + k));
  });
}

inline double check_arcs(const Run* runs, int count, Stationarity arcs, const double* potential,
                         double* outflow, double* size) {
  constexpr int kMostArcs = 256;  // in a block
  constexpr double kHuge = 1e300;
  // An arc's error is cut off at its limit, which is 0 if it has no penalty.
  alignas(64) double limit[kMostArcs];
  const int total = runs[count - 1].first + runs[count - 1].length - runs->first;
  for (int k = 0; k < total; ++k) limit[k] = kHuge;
  for (int k = 0; arcs.is_penalized && k < total; ++k) limit[k] *= arcs.is_penalized[k];
  scatter(runs, count, arcs.x, outflow);
  Pack worst = Pack::all(0.0);
  Single worst_single{0.0};
  add_to_ends<1>(runs, count, size, [&](auto lanes, const Run& run, int k, int arc) {
    using V = decltype(lanes);
    fetch_ahead(arcs.cost + arc);
    const V cost = V::load(arcs.cost + arc);
    const V tail = V::all(potential[run.tail]);
    const V head = V::load(potential + run.head + k);
    const V slope = min(V::load(arcs.slope + arc), V::all(kHuge / (1.0 + arcs.cost_scale)));
    const V error = abs(cost - tail + head - V::all(arcs.cost_scale) * slope) /
                    (abs(cost) + abs(tail) + abs(head) + V::all(arcs.floor));
    if constexpr (V::kWidth == kWidth) {
      worst = max(worst, Pack{min(error, V::load(limit + arc)).v});
    } else {
      worst_single = max(worst_single, min(error, V::load(limit + arc)));
    }
    return abs(V::load(arcs.x + arc));
  });
  return larger(worst.largest(), worst_single.v);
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
    fetch_ahead(cost + i);
    least = min(least, Pack::load(cost + i) + Pack::load(potential + i));
  }
  return least.smallest();
}

inline void lower_minima(const double* cost, const double* potential, double own, int count,
                         int groups, double* tail_least, double* head_least) {
  int group = 0;
  over_packs(count, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    for (int k = begin; k < end; k += V::kWidth) {
      fetch_ahead(cost + k);
      const V s = V::load(cost + k) + V::load(potential + k) - V::all(own);
      min(V::load(head_least + k), s).store(head_least + k);
      min(V::load(tail_least + group), s).store(tail_least + group);
      group = group + V::kWidth < groups ? group + V::kWidth : 0;
    }
  });
}

inline int find_below(const double* cost, const double* potential, double own,
                      const double* head_limit, double tail_limit, int count, int* found) {
  constexpr int kChunk = 32;  // arcs that are rejected together
  int size = 0;
  for (int first = 0; first < count; first += kChunk) {
    const int chunk = count - first < kChunk ? count - first : kChunk;
    alignas(64) double excess[kChunk];
    bool is_any_below = false;
    over_packs(chunk, [&](auto lanes, int begin, int end) {
      using V = decltype(lanes);
      V least = V::all(1.0);
      for (int k = begin; k < end; k += V::kWidth) {
        fetch_ahead(cost + first + k);
        const V s = V::load(cost + first + k) + V::load(potential + first + k) - V::all(own);
        const V over = s - max(V::load(head_limit + first + k), V::all(tail_limit));
        over.store(excess + k);
        least = min(least, over);
      }
      is_any_below |= least.smallest() <= 0.0;
    });
    if (!is_any_below) continue;
    for (int k = 0; k < chunk; ++k) {
      found[size] = first + k;
      size += static_cast<int>(excess[k] <= 0.0);
    }
  }
  return size;
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
