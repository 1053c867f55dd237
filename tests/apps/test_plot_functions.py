"""The figures draw the numbers that they are given, on the axes that they are given."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure

import debiaslp as dl
from debiaslp import plot

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

PROBLEM = dl.Transport([[0, 1], [2, 0]])
DATA = [dl.Counts([700, 300]), dl.Counts([400, 600])]


@pytest.fixture(scope="module")
def fit():
    """Its plan is about [[0.4, 0.3], [0, 0.3]]."""
    return dl.infer(PROBLEM, DATA, n_resamples=99, rng=0)


@pytest.fixture
def ax():
    figure = Figure(layout="constrained")
    yield figure.subplots()
    figure.savefig(io.BytesIO(), format="svg")  # Bad labels fail only when drawn.


def line(ax, label):
    return next(artist for artist in ax.lines if artist.get_label() == label)


def test_heat_map_marks_the_used_entries(fit, ax):
    assert plot.plan_heatmap(fit, sources=["$\\a$", "b"], targets=["c", "d"], ax=ax) is ax
    np.testing.assert_array_equal(ax.images[0].get_array(), fit.x)
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [1, 0], [1, 1]]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["$\\a$", "b"]


def test_intervals_keep_labels_with_their_entries(fit, ax):
    assert plot.intervals(fit, labels=list("abcd"), top=1, ax=ax) is ax
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a"]
    low, high = fit.confidence_interval
    assert ax.collections[0].get_segments()[0][:, 0].tolist() == [low[0, 0], high[0, 0]]
    assert line(ax, "Plug-in").get_xdata() == pytest.approx([0.4])


def test_curve_with_an_unbounded_band(ax):
    low, high = [-np.inf, 0.3, 0.8], [0.2, 0.7, 1.0]
    assert plot.curve_with_band([0, 1, 2], [0, 0.5, 0.9], low, high, sparse_below=0.5, ax=ax) is ax
    corners = set(map(tuple, ax.collections[0].get_paths()[0].vertices))
    assert corners == {(0, 0), (1, 0.3), (2, 0.8), (0, 0.2), (1, 0.7), (2, 1.0)}
    assert "Sample too sparse to trust" in [text.get_text() for text in ax.get_legend().texts]


def test_flow_map_draws_one_arrow_with_true_proportions(ax):
    days = np.random.default_rng(0).normal(5, 1, size=(30, 1)) * [1, -1, 0]
    flow = dl.infer(dl.Flow([[0, 1, 3], [1, 0, 3], [3, 3, 0]]), dl.Samples(days), rng=0)
    latitude, longitude = [60, 60.01, 60.02], [10, 10.01, 10.04]
    assert plot.flow_map(flow, latitude, longitude, names=["$\\a$", "b", "c"], ax=ax) is ax
    assert len(ax.patches) == 1
    assert line(ax, "Sends").get_xydata().tolist() == [[10, 60]]
    assert line(ax, "Receives").get_xydata().tolist() == [[10.01, 60.01]]
    assert ax.get_aspect() == pytest.approx(2, rel=1e-3)


def test_estimate_against_r_shows_the_closed_form_bias(ax):
    r = np.array([1e-3, 1e-2])
    half = ([0.5, 0.5], [0.5, 0.5])
    assert plot.estimate_against_r(PROBLEM, half, r, entry=(0, 1), ax=ax) is ax
    assert line(ax, "Penalized only").get_ydata() == pytest.approx(-r * np.log(1.5), rel=1e-5)
    assert line(ax, "Debiased").get_ydata() == pytest.approx([0, 0], abs=1e-8)


def test_new_axes_are_made_when_none_are_given(fit):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    axes = plot.intervals(fit)
    assert axes.figure is pyplot.gcf() and len(axes.get_yticks()) == 4
    pyplot.close(axes.figure)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda fit, ax: plot.plan_heatmap(fit, sources=["a"], ax=ax), "sources has 1 labels"),
        (lambda fit, ax: plot.intervals(fit, entries=[4], ax=ax), "from 0 to 3"),
        (lambda fit, ax: plot.flow_map(fit, [1], [1], ax=ax), "one position for each"),
        (lambda _, ax: plot.curve_with_band([1, 2], [1], [1], [1], ax=ax), "one length"),
        (lambda _, ax: plot.estimate_against_r(PROBLEM, [0.5] * 4, [0], ax=ax), "positive"),
        (lambda *_: plot.intervals(dl.infer(PROBLEM, DATA, entrywise=False)), "entrywise=True"),
    ],
)
def test_bad_arguments(fit, ax, draw, message):
    with pytest.raises(dl.InputError, match=message):
        draw(fit, ax)
