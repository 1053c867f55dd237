"""From raw files to a report: the functions behind the `debiaslp` command.

Each takes the options of `debiaslp.infer` that shape the result or the run: `penalty`, `r`,
`cost_scale`, `method`, `confidence_level`, `n_resamples`, `rng`, `infeasible`, `workers` and
`progress`. `distance` takes those of `debiaslp.wasserstein`.
"""

from ._bikes.rebalance import RebalanceReport, rebalance
from ._bikes.trips import Trips, read_trips
from ._demo import demo
from ._distance.distance import distance
from ._distance.report import DistanceReport
from ._extras import MissingExtraError
from ._images.colocalize import colocalize
from ._images.reader import read_image
from ._images.report import ColocalizationReport
from ._models.bounds import BoundsReport
from ._models.lp import lp
from ._models.model import Model
from ._models.reader import read_model
from ._models.report import ModelReport
from ._report import Report
from ._tables.transport import TransportReport, transport

__all__ = [
    "BoundsReport",
    "ColocalizationReport",
    "DistanceReport",
    "MissingExtraError",
    "Model",
    "ModelReport",
    "RebalanceReport",
    "Report",
    "TransportReport",
    "Trips",
    "colocalize",
    "demo",
    "distance",
    "lp",
    "read_image",
    "read_model",
    "read_trips",
    "rebalance",
    "transport",
]
