"""What the figures of a distance and of a comparison show."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import debiaslp as dl

NAMES = ["$a^", "b", "c"]
COST = pd.DataFrame([[0, 1, 3], [1, 0, 1], [3, 1, 0]], NAMES, NAMES)


@pytest.mark.parametrize("dimension", [None, 1, 2, 5])
def test_a_distance_shows_its_samples_its_permutations_and_its_interval(dimension):
    rng = np.random.default_rng(0)
    if dimension is None:
        x, y, cost = rng.choice(NAMES, 40), rng.choice(NAMES[1:], 30), COST
    else:
        x, y, cost = rng.normal(size=(40, dimension)), rng.normal(1, size=(30, dimension)), None
    result = dl.wasserstein(x, y, cost=cost, n_resamples=49, rng=0)
    figure = dl.plot.distance(result, x, y, names=("_$x^$", "y"), figure=Figure())
    figure.savefig(io.BytesIO(), dpi=30)
    samples, test = figure.axes
    assert samples.get_legend().get_texts()[1].get_text().strip() == "y (n = 30)"
    assert sum(bar.get_height() for bar in test.patches) == 49
    observed, interval = test.lines
    assert observed.get_xdata()[0] == result.statistic
    assert tuple(interval.get_xdata()) == result.confidence_interval
    with pytest.raises(dl.InputError, match="not the samples"):
        dl.plot.distance(result, y, x)


def test_a_comparison_shows_only_the_entries_that_differ():
    source = dl.Fixed([0.3, 0.3, 0.4])
    groups = [[source, dl.Counts(counts)] for counts in ([100, 400, 500], [200, 300, 500])]
    result = dl.compare(dl.Transport(COST), *groups, rng=0, n_resamples=99)
    ax = dl.plot.differences(result, Figure().subplots())
    ax.figure.savefig(io.BytesIO(), dpi=30)
    assert [text.get_text() for text in ax.get_yticklabels()] == ["$a^ → b", "$a^ → $a^"]
    np.testing.assert_allclose(ax.lines[-1].get_xdata(), [0.1, -0.1], atol=0.02)
    same = dl.compare(dl.Transport(COST), groups[0], [source, dl.Counts([101, 399, 500])], rng=0)
    assert dl.plot.differences(same, Figure().subplots()).get_title().startswith("No entry")
