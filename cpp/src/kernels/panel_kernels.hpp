#pragma once

#include "kernels/vector_kernels.hpp"

// Passes over a Panel; see solver/network/arc_panels.hpp. Each takes two tails at a time, whose
// arcs to one head share a division.
namespace debiaslp::detail::DEBIASLP_ISA {

/// The arcs from two tails to one pack of heads.
struct ArcPair {
  Pack ratio[2];    // of the reduced cost to that at the reference
  Pack product;     // of the two
  Pack inverse[2];  // 1 / slope
};

EIGEN_ALWAYS_INLINE ArcPair load_pair(const Panel& panel, int tail, int head) {
  const double* first = panel.inverse_slope + static_cast<std::ptrdiff_t>(tail) * panel.heads;
  fetch_ahead(first + 2 * head);
  if constexpr (2 * kWidth > kStrip) fetch_ahead(first + 2 * head + kStrip);
  const Pack shift = Pack::load(panel.head_shift + head);
  const Pack a = Pack::load(first + head);
  const Pack b = Pack::load(first + panel.heads + head);
  const Pack f = fma(a, shift - Pack::all(panel.tail_shift[tail]), Pack::all(1.0));
  const Pack g = fma(b, shift - Pack::all(panel.tail_shift[tail + 1]), Pack::all(1.0));
  const Pack reciprocal = Pack::all(1.0) / (f * g);
  return {{f, g}, f * g, {a * g * reciprocal, b * f * reciprocal}};
}

EIGEN_ALWAYS_INLINE void add_to(double* sums, Pack value) {
  (Pack::load(sums) + value).store(sums);
}

/// Adds the logarithms of products to sums. False if a product has overflowed.
inline bool add_logarithms(const double* products, int count, double* sums) {
  constexpr double kHuge = 1e300;
  alignas(64) double logarithm[kPanelHeads];
  log_each(products, count, logarithm);
  int overflows = 0;
  for (int i = 0; i < count; ++i) {
    sums[i] += logarithm[i];
    overflows += static_cast<int>(!(products[i] < kHuge));
  }
  return overflows == 0;
}

template <bool kIsLog, bool kRebases>
double follow_panel_as(const Panel panel, PanelSums flow, PanelSums weight) {
  Pack least = Pack::all(1.0);
  bool is_finite = true;
  // A product over the heads is as long as one over this many tails.
  for (int top = 0; top < panel.tails; top += kPanelHeads) {
    const int count = panel.tails - top < kPanelHeads ? panel.tails - top : kPanelHeads;
    alignas(64) double tail_product[kPanelHeads];
    alignas(64) double head_product[kPanelHeads];
    for (int head = 0; head < panel.heads; ++head) head_product[head] = 1.0;
    for (int tail = top; tail < top + count; tail += 2) {
      Pack flows[2] = {Pack::all(kIsLog ? 0.0 : 1.0), Pack::all(kIsLog ? 0.0 : 1.0)};
      Pack weights[2] = {Pack::all(0.0), Pack::all(0.0)};
      for (int head = 0; head < panel.heads; head += kWidth) {
        ArcPair arcs = load_pair(panel, tail, head);
        least = min(least, min(arcs.ratio[0], arcs.ratio[1]));
        if constexpr (kRebases) {
          double* own =
              panel.inverse_slope + static_cast<std::ptrdiff_t>(tail) * panel.heads + head;
          arcs.inverse[0].store(own);
          arcs.inverse[1].store(own + panel.heads);
        }
        if constexpr (kIsLog) {
          add_to(flow.heads + head, arcs.inverse[0] + arcs.inverse[1]);
        } else {
          (Pack::load(head_product + head) * arcs.product).store(head_product + head);
        }
        for (int k = 0; k < 2; ++k) {
          flows[k] = kIsLog ? flows[k] + arcs.inverse[k] : flows[k] * arcs.ratio[k];
          if constexpr (kIsLog) arcs.inverse[k] = arcs.inverse[k] * arcs.inverse[k];
          weights[k] = weights[k] + arcs.inverse[k];
        }
        add_to(weight.heads + head, arcs.inverse[0] + arcs.inverse[1]);
      }
      for (int k = 0; k < 2; ++k) {
        weight.tails[tail + k] += weights[k].sum();
        if constexpr (kIsLog) {
          flow.tails[tail + k] += flows[k].sum();
        } else {
          tail_product[tail - top + k] = flows[k].product();
        }
      }
    }
    if constexpr (!kIsLog) {
      is_finite = is_finite && add_logarithms(tail_product, count, flow.tails + top) &&
                  add_logarithms(head_product, panel.heads, flow.heads);
    }
  }
  return is_finite ? least.smallest() : 0.0;
}

inline double follow_panel(Panel panel, bool rebases, PanelSums flow, PanelSums weight) {
  if (rebases) {
    return panel.is_log ? follow_panel_as<true, true>(panel, flow, weight)
                        : follow_panel_as<false, true>(panel, flow, weight);
  }
  return panel.is_log ? follow_panel_as<true, false>(panel, flow, weight)
                      : follow_panel_as<false, false>(panel, flow, weight);
}

template <bool kIsLog>
void diffuse_panel_as(const Panel panel, const double* tail_v, const double* head_v,
                      PanelSums out) {
  for (int tail = 0; tail < panel.tails; tail += 2) {
    Pack sums[2] = {Pack::all(0.0), Pack::all(0.0)};
    for (int head = 0; head < panel.heads; head += kWidth) {
      const ArcPair arcs = load_pair(panel, tail, head);
      Pack flow[2];
      for (int k = 0; k < 2; ++k) {
        const Pack weight = kIsLog ? arcs.inverse[k] * arcs.inverse[k] : arcs.inverse[k];
        flow[k] = weight * (Pack::all(tail_v[tail + k]) - Pack::load(head_v + head));
        sums[k] = sums[k] + flow[k];
      }
      add_to(out.heads + head, flow[0] + flow[1]);
    }
    for (int k = 0; k < 2; ++k) out.tails[tail + k] += sums[k].sum();
  }
}

inline void diffuse_panel(Panel panel, const double* tail_v, const double* head_v, PanelSums out) {
  if (panel.is_log) {
    diffuse_panel_as<true>(panel, tail_v, head_v, out);
  } else {
    diffuse_panel_as<false>(panel, tail_v, head_v, out);
  }
}

inline void reciprocals(const double* in, int count, double* out) {
  over_packs(count, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    for (int i = begin; i < end; i += V::kWidth) (V::all(1.0) / V::load(in + i)).store(out + i);
  });
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
