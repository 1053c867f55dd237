"""The Wasserstein distance between two samples in tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import debiaslp as dl

from .._extras import needs
from .._files.labels import LabelIndex, listing
from .._files.sources import StrPath
from .._files.table import open_tables
from .._inference import fixed_seed
from .._tables.cost_size import check_size
from .report import DistanceReport

if TYPE_CHECKING:
    import pandas as pd

    from .._tables.costs import Costs


def distance(
    first: StrPath,
    second: StrPath | None = None,
    *,
    column: str | Sequence[str] = (),
    group: str | None = None,
    groups: Sequence[str] | None = None,
    paired: bool = False,
    pair_column: str | None = None,
    counts: str | None = None,
    skip_missing: bool = False,
    p: float = 1,
    cost: StrPath | None = None,
    cost_columns: Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | Sequence[str] | None = None,
    rng: Any = None,
    **options: Any,
) -> DistanceReport:
    """Measure how far apart two samples are, with an interval and a p-value.

    Parameters
    ----------
    first, second : path-like
        A table for each sample, with one observation a row; or one table for both.
    column : str or sequence of str
        The header of the observations, or of each coordinate of a point. With one table and no
        `group`, the headers of the two samples.
    group, groups : str and two str, optional
        The header of the column that splits one table in two, and the two groups to compare.
    paired, pair_column : bool and str, optional
        The samples are of the same units: in the same order, or matched by that column.
    counts : str, optional
        The header of the column that says how often each row was seen, or "none".
    skip_missing : bool
        Leave out the rows, or the pairs, that lack a value.
    p : float
        The order of the distance.
    cost, cost_columns : path-like and three str, optional
        For labels, a table of the distances between them, as `transport` reads it.
    decimal, encoding, sheet : str, optional
        For tables whose decimal mark, encoding or sheet is in doubt.
    rng, **options
        For `debiaslp.wasserstein`: `confidence_level`, `n_resamples`, `workers`, `progress`.

    Returns
    -------
    DistanceReport
        Its `result` is that of `debiaslp.wasserstein`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from debiaslp import apps
    >>> _ = Path("waits.csv").write_text("old,new\\n5,3\\n9,7\\n4,2\\n7,5")
    >>> apps.distance("waits.csv", rng=0).result.statistic
    2.0
    """
    with needs("tables"):
        from .._files.grid import read_grid
        from .._tables.costs import read_costs
        from .columns import settle_commas
        from .pairing import check_paired_by_position, paired_by_column, without_missing
        from .samples import Layout

    notes: list[str] = []
    paths = [path for path in (first, second) if path is not None]
    tables = open_tables([*paths, *([] if cost is None else [cost])], encoding, sheet, notes)
    grids = [
        read_grid(settle_commas(table, decimal), decimal, notes) for table in tables[: len(paths)]
    ]
    distances = labels = None
    if cost is not None:
        if cost_columns is None:
            check_size(tables[-1])
        costs = read_costs(read_grid(tables[-1], decimal, notes), grids, cost_columns, [])
        distances = _square(costs, notes)
        labels = LabelIndex(list(distances.index))
    elif cost_columns is not None:
        raise dl.InputError("--cost-columns needs --cost, the file that has them.")

    columns = [column] if isinstance(column, str) else list(column)
    sides = Layout(columns, group, groups, pair_column, counts).sides(grids, labels, notes)
    paired = paired or pair_column is not None
    if paired and sides[0].table is not sides[1].table and any(s.counts is not None for s in sides):
        raise dl.InputError(
            "counts of two separate samples cannot be paired. Give each pair a row."
        )
    if pair_column is not None:
        sides = paired_by_column(sides, pair_column)
    elif paired:
        check_paired_by_position(sides, notes)
    sides = without_missing(sides, labels, paired=paired, skip=skip_missing, notes=notes)
    x, y = (side.observations(labels) for side in sides)
    try:
        result = dl.wasserstein(
            x, y, p=p, cost=distances, paired=paired, rng=fixed_seed(rng), **options
        )
    except dl.InputError as error:
        files = f"x is {sides[0].name}, y is {sides[1].name}" + (
            f", cost is {cost}" if cost else ""
        )
        raise dl.InputError(f"{error} ({files}.)") from error
    settings = {
        "seed": result.seed,
        "level": result.confidence_level,
        "resamples": result.n_resamples,
        "first": first,
        "second": second,
        "column": columns,
        "group": group,
        "groups": groups,
        "paired": paired,
        "pair_column": pair_column,
        "counts": counts,
        "skip_missing": skip_missing,
        "p": p,
        "cost": cost,
        "cost_columns": cost_columns,
        "decimal": decimal,
        "encoding": encoding,
        "sheet": sheet,
    }
    return DistanceReport(
        settings=settings,
        notes=tuple(dict.fromkeys(notes)),
        fit=None,
        result=result,
        names=(sides[0].name, sides[1].name),
        columns=tuple(
            dict.fromkeys(name for side in sides if side.table.has_header for name in side.headers)
        ),
        samples=(x, y),
    )


def _square(costs: Costs, notes: list[str]) -> pd.DataFrame:
    """The distances between all labels. A list may leave out the diagonal and the way back."""
    import pandas as pd

    index = LabelIndex(costs.sources)
    names = [*costs.sources, *(label for label in costs.targets if index.find(label) is None)]
    index = LabelIndex(names)
    given = np.full((len(names), len(names)), np.inf)
    across = np.array([index.find(label) for label in costs.targets], dtype=np.intp)
    given[: len(costs.sources), across] = costs.matrix
    table = np.where(np.isinf(given), given.T, given)
    np.fill_diagonal(table, np.where(np.isinf(table.diagonal()), 0, table.diagonal()))
    if np.isinf(table).any():
        pairs = (f"{names[i]} to {names[j]}" for i, j in np.argwhere(np.triu(np.isinf(table))))
        raise dl.InputError(f"{costs.file} has no distance for {listing(pairs)}. Add each one.")
    if np.isinf(given).any():
        notes.append(f"{costs.file}: an unlisted distance is that of the way back, or 0 to itself.")
    return pd.DataFrame(table, index=names, columns=names)
