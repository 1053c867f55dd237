#pragma once

#include "kernels/pack.hpp"

namespace debiaslp::detail::DEBIASLP_ISA {

/// Steps s, z and x linearly, and writes the penalty's argument.
inline void advance(Block v, double primal_step, double dual_step, double slope_scale,
                    double* slope, double* x) {
  over_packs(v.size, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    const V primal = V::all(primal_step);
    const V dual = V::all(dual_step);
    const V scale = V::all(slope_scale);
    for (int i = begin; i < end; i += V::kWidth) {
      const V t = V::load(v.t + i);
      const V s = V::load(v.s + i) * fma(dual, t, V::all(1.0));
      const V z = fma(primal, V::load(v.dz + i), V::load(v.z + i));
      s.store(v.s + i);
      z.store(v.z + i);
      (s * scale).store(slope + i);
      (z + V::load(v.y + i) - primal * t * V::load(v.w + i)).store(x + i);
    }
  });
}

/// Takes the penalty's u and du from v.y and v.w, and completes the point.
inline void complete_point(Block v, double r, double floor, double least_gap, double* x,
                           PointSummary* summary) {
  over_packs(v.size, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    V gap = V::all(0.0);
    V largest = gap;
    V off_centre = gap;
    for (int i = begin; i < end; i += V::kWidth) {
      const V s = V::load(v.s + i);
      const V y = V::load(v.y + i) * V::all(-r);
      const V w = V::load(v.w + i) * V::all(r);
      const V inverse = V::all(1.0) / s;
      const V linear = max(V::load(v.z + i), V::all(least_gap) * inverse);
      // z takes up the penalty's curvature where it can, which keeps x on its linear step.
      const V z = min(max(V::load(x + i) - y, linear * V::all(0.2)), linear + linear);
      y.store(v.y + i);
      w.store(v.w + i);
      z.store(v.z + i);
      inverse.store(v.inverse_s + i);
      ((z + w) * inverse).store(v.d + i);
      (z + y).store(x + i);
      gap = fma(z, s, gap);
      largest = max(largest, abs(z + y));
      off_centre = max(off_centre, abs(z * s - V::all(floor)));
    }
    summary->gap += gap.sum();
    summary->largest_x = larger(summary->largest_x, largest.largest());
    summary->off_centre = larger(summary->off_centre, off_centre.largest());
  });
}

/// Measures the Newton step to z s = floor, and leaves its second-order error in v.dz.
inline void predict(Block v, const double* minus_ds, double floor, StepSummary* summary) {
  over_packs(v.size, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    V primal_limit = V::all(0.0);
    V dual_limit = primal_limit;
    V primal_gap = primal_limit;
    V dual_gap = primal_limit;
    V cross_gap = primal_limit;
    for (int i = begin; i < end; i += V::kWidth) {
      const V inverse = V::load(v.inverse_s + i);
      const V z = V::load(v.z + i);
      const V fall = V::load(minus_ds + i);
      const V minus_t = fall * inverse;
      const V dz = fma(V::all(floor), inverse, fma(z, minus_t, -z));
      primal_limit = max(primal_limit, -dz / z);
      dual_limit = max(dual_limit, minus_t);
      primal_gap = fma(dz, V::load(v.s + i), primal_gap);
      dual_gap = fma(z, fall, dual_gap);
      cross_gap = fma(dz, fall, cross_gap);
      (dz * minus_t).store(v.dz + i);
    }
    summary->primal_limit = larger(summary->primal_limit, primal_limit.largest());
    summary->dual_limit = larger(summary->dual_limit, dual_limit.largest());
    summary->primal_gap += primal_gap.sum();
    summary->dual_gap -= dual_gap.sum();
    summary->cross_gap -= cross_gap.sum();
  });
}

/// The step to z s = target, with `weight` times the second-order term.
inline void correct(Block v, const double* minus_ds, double target, double weight,
                    StepSummary* summary) {
  over_packs(v.size, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    V primal_limit = V::all(0.0);
    V dual_limit = primal_limit;
    for (int i = begin; i < end; i += V::kWidth) {
      const V inverse = V::load(v.inverse_s + i);
      const V z = V::load(v.z + i);
      const V minus_t = V::load(minus_ds + i) * inverse;
      const V dz =
          fma(V::all(target), inverse, fma(z, minus_t, -z)) + V::all(weight) * V::load(v.dz + i);
      (-minus_t).store(v.t + i);
      dz.store(v.dz + i);
      primal_limit = max(primal_limit, -dz / z);
      dual_limit = max(dual_limit, minus_t);
    }
    summary->primal_limit = larger(summary->primal_limit, primal_limit.largest());
    summary->dual_limit = larger(summary->dual_limit, dual_limit.largest());
  });
}

inline void regularize(Block v, Proximal proximal, const double* cost, double* x,
                       double* centring) {
  over_packs(v.size, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    for (int i = begin; i < end; i += V::kWidth) {
      const V residual = V::load(cost + i) - V::load(proximal.residual + i) - V::load(v.s + i);
      const V damping = V::all(1.0) / fma(V::all(proximal.rho), V::load(v.d + i), V::all(1.0));
      const V d = V::load(v.d + i) * damping;
      residual.store(proximal.residual + i);
      damping.store(proximal.damping + i);
      d.store(v.d + i);
      (V::load(x + i) - damping * V::load(v.z + i) - d * residual).store(x + i);
      (damping * V::load(v.inverse_s + i)).store(centring + i);
    }
  });
}

inline void to_minus_ds(Block v, Proximal proximal, double target, double weight, double* a) {
  over_packs(v.size, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    for (int i = begin; i < end; i += V::kWidth) {
      const V h = V::all(target) * V::load(v.inverse_s + i) - V::load(v.z + i) +
                  V::all(weight) * V::load(v.dz + i);
      const V fall = V::load(a + i) - V::load(proximal.residual + i) - V::all(proximal.rho) * h;
      (V::load(proximal.damping + i) * fall).store(a + i);
    }
  });
}

inline double inactive_slopes(const double* cost, const double* price, const double* old_price,
                              int count, double share, double scale, double* slope) {
  double worst = -1.0;
  over_packs(count, [&](auto lanes, int begin, int end) {
    using V = decltype(lanes);
    V shortfall = V::all(-1.0);
    for (int i = begin; i < end; i += V::kWidth) {
      fetch_ahead(cost + i);
      const V c = V::load(cost + i);
      const V s = c - V::load(price + i);
      (s * V::all(scale)).store(slope + i);
      shortfall = max(shortfall, fma(V::all(share), c - V::load(old_price + i), -s));
    }
    worst = larger(worst, shortfall.largest());
  });
  return -worst;
}

}  // namespace debiaslp::detail::DEBIASLP_ISA
