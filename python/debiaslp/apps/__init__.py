"""From raw files to a report: the functions behind the `debiaslp` command.

Each takes the options of `debiaslp.infer` that shape the result or the run: `penalty`, `r`,
`cost_scale`, `method`, `confidence_level`, `n_resamples`, `rng`, `workers` and `progress`.
"""

from ._bikes.rebalance import RebalanceReport, rebalance
from ._bikes.trips import Trips, read_trips
from ._demo import demo
from ._extras import MissingExtraError
from ._images.colocalize import colocalize
from ._images.reader import read_image
from ._images.report import ColocalizationReport
from ._models.lp import lp
from ._models.model import Model
from ._models.reader import read_model
from ._models.report import ModelReport
from ._report import Report
from ._tables.transport import TransportReport, transport

__all__ = [
    "ColocalizationReport",
    "MissingExtraError",
    "Model",
    "ModelReport",
    "RebalanceReport",
    "Report",
    "TransportReport",
    "Trips",
    "colocalize",
    "demo",
    "lp",
    "read_image",
    "read_model",
    "read_trips",
    "rebalance",
    "transport",
]
