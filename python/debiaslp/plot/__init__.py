"""Figures of fits. Each function draws on `ax`, or on new axes, and returns the axes."""

from ..apps._extras import needs

with needs("plot"):
    from ._curves import curve_with_band, estimate_against_r
    from ._entries import intervals, plan_heatmap
    from ._map import flow_map

__all__ = ["curve_with_band", "estimate_against_r", "flow_map", "intervals", "plan_heatmap"]
