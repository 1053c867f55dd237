"""The coverage study's results as Markdown."""

from __future__ import annotations

from typing import Any

import numpy as np

Results = dict[str, Any]

_OTHERS = ("robust, r = 0", "basic", "normal", "plug-in basic", "plug-in percentile")


def _values(family: Any, key: str, method: str = "robust") -> list[float]:
    return [own[method][key] for own in family["instances"] if key in own.get(method, {})]


def _share(value: float) -> str:
    return f"{value:.2f}".removeprefix("0")


def _mean(family: Any, key: str, method: str = "robust") -> str:
    values = _values(family, key, method)
    return _share(np.mean(values)) if values else ""


def _median(family: Any, key: str, method: str = "robust") -> str:
    values = _values(family, key, method)
    return f"{np.median(values):.2f}" if values else ""


def _worst_share(family: Any, key: str) -> str:
    """From the fresh data sets, with its Monte Carlo error."""
    if key not in family["worst"]:
        return _share(min(_values(family, key))) if _values(family, key) else ""
    value, count = family["worst"][key]["value"], family["worst"][key]["datasets"]
    error = np.sqrt((value * (1 - value) + 1 / count) / count)
    return f"{_share(value)} ± {_share(max(error, 0.005001))}"


def _ratios(family: Any, key: str) -> str:
    if not _values(family, key):
        return ""
    worst = family["worst"].get(key, {}).get("value") or max(_values(family, key))
    return f"{_median(family, key)}, {worst:.2f}"


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *(row for row in rows if any(row[1:]))]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def default_table(results: Results) -> str:
    header = ["family", "cost", "worst instance", "entries", "worst instance", "worst entry"]
    rows = [
        [
            name,
            _mean(family, "cost"),
            _worst_share(family, "cost"),
            _mean(family, "entries"),
            _worst_share(family, "entries"),
            _worst_share(family, "worst entry"),
            _ratios(family, "cost RMSE"),
            _ratios(family, "plan RMSE"),
        ]
        for name, family in results.items()
    ]
    return _table([*header, "cost RMSE", "plan RMSE"], rows)


def functionals_table(results: Results) -> str:
    def least(family: Any, key: str) -> str:
        return _share(min(_values(family, key))) if _values(family, key) else ""

    rows = [
        [name]
        + [cell(family, key) for key in ("functionals", "band") for cell in (_mean, least)]
        + [_mean(family, "unused")]
        for name, family in results.items()
    ]
    return _table(["family", "functionals", "least", "band", "least", "false entries"], rows)


def comparison_table(results: Results, key: str, width: str, methods: tuple[str, ...]) -> str:
    def cell(family: Any, method: str) -> str:
        text, relative = _mean(family, key, method), _median(family, f"relative {width}", method)
        finite = np.mean(_values(family, "finite", method) or [1])
        text += f" ({relative})" if text and relative else ""
        return text + (f", {100 * finite:.0f}% finite" if text and finite < 0.995 else "")

    rows = [
        [name] + [cell(family, method) for method in ("robust", *methods)]
        for name, family in results.items()
    ]
    return _table(["family", "robust", *methods], rows)


def regular_summary(results: Results) -> str:
    robust = [own["robust"] for family in results.values() for own in family["instances"]]
    regular = [own for own in robust if "regular width" in own]
    rows = [
        [label, f"{np.median(values):.2f}", f"{max(values):.2f}"]
        for label, key in (
            ("cost's width over the plug-in's central 95% range", "regular width"),
            ("cost's RMSE over the plug-in's", "cost RMSE"),
            ("plan's RMSE over the plug-in's", "plan RMSE"),
        )
        if (values := [own[key] for own in regular if key in own])
    ]
    return _table([f"{len(regular)} regular instances", "median", "largest"], rows)


def widths_table(results: Results, baseline: Results) -> str:
    """Against a run of another version, with the same seed and sizes. Instances count if all their
    intervals were finite in that run."""
    rows = []
    for name in (name for name in results if name in baseline):
        pairs = zip(results[name]["instances"], baseline[name]["instances"], strict=True)
        ratios = [
            new["robust"]["entry width"] / old["robust"]["entry width"]
            for new, old in pairs
            if old["robust"].get("entry width") and old["robust"]["finite"] == 1
        ]
        if ratios:
            rows.append([name, f"{np.median(ratios):.2f}", f"{max(ratios):.2f}", str(len(ratios))])
    return _table(["entries' width over the baseline's", "median", "largest", "instances"], rows)


def tables(results: Results) -> str:
    return "\n\n".join(
        [
            default_table(results),
            regular_summary(results),
            functionals_table(results),
            # The robust interval of the cost does not depend on r.
            comparison_table(results, "cost", "cost width", _OTHERS[1:]),
            comparison_table(results, "entries", "entry width", _OTHERS),
        ]
    )
