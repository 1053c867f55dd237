"""Figures of results. Each function draws on `ax` or `figure`, or on a new one, and returns it."""

from ..apps._extras import needs

with needs("plot"):
    from ._curves import curve_with_band, estimate_against_r
    from ._differences import differences
    from ._distance import distance
    from ._entries import intervals, plan_heatmap
    from ._map import flow_map

__all__ = [
    "curve_with_band",
    "differences",
    "distance",
    "estimate_against_r",
    "flow_map",
    "intervals",
    "plan_heatmap",
]
