"""Colocalization curves, checked against a known shift, POT and the published curves."""

import tracemalloc

import numpy as np
import ot
import pandas as pd
import pytest
import tifffile
from apps_support import shared_data

import debiaslp as dl
from debiaslp.apps import colocalize

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

QUICK = {"n_resamples": 39, "rng": 0}


def spots(shift=(0, 0), size=48):
    image = np.zeros((size, size))
    for row, column in ((5, 5), (8, 36), (35, 12), (38, 38)):
        image[row + shift[0], column + shift[1]] = 100
    return image


def test_a_shift_of_five_pixels_is_a_step_at_five_pixel_sizes():
    report = colocalize(spots(), spots((3, 4)), pixel_size=0.1, samples=100_000, **QUICK)
    curve = report.to_dict()
    assert curve["distance"][:7] == pytest.approx([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    assert curve["estimate"][4] == 0
    assert curve["estimate"][5] == pytest.approx(1, abs=0.02)
    assert curve["value"] == pytest.approx(0.5, abs=0.05)
    assert report.sparse_below == 0
    assert (report.low <= report.high).all() and report.high.max() <= 1


def test_the_plug_in_cost_is_pots_on_the_drawn_pixels():
    source, target = np.random.default_rng(0).random((2, 10, 14))
    report = colocalize(source, target, cost="sqeuclidean", pixel_size=3, samples=60, **QUICK)
    a, b = report.draws
    exact = ot.emd2(a.counts / 60, b.counts / 60, ot.dist(3.0 * a.pixels, 3.0 * b.pixels))
    assert report.to_dict()["plug_in_value"] == pytest.approx(exact)


def test_mask_and_background_keep_pixels_from_being_drawn():
    mask = np.zeros((48, 48), dtype=bool)
    mask[:, :24] = True
    report = colocalize(spots() + 1, spots((1, 0)) + 1, mask=mask, background_quantile=0.5, **QUICK)
    assert report.draws[0].pixels.tolist() == [[5, 5], [35, 12]]


def test_two_channels_of_one_file_equal_two_arrays(tmp_path):
    pair = np.stack([spots(), spots((0, 2))]).astype(np.uint16)
    tifffile.imwrite(tmp_path / "both.tif", pair, imagej=True, metadata={"axes": "CYX"})
    assert colocalize(tmp_path / "both.tif", **QUICK).table() == colocalize(*pair, **QUICK).table()
    swapped = colocalize(tmp_path / "both.tif", channels=("2", "1"), **QUICK)
    assert swapped.table() == colocalize(*pair[::-1], **QUICK).table()


def test_a_megapixel_pair_is_solved_on_its_draws_and_marked_sparse():
    image = np.ones((1024, 1024))
    tracemalloc.start()
    report = colocalize(image, image, samples=100, **QUICK)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 15 * image.nbytes
    # The images are equal, so the true curve is 1 everywhere; 100 draws lie about 100 apart.
    assert 100 < report.sparse_below < 400
    assert all(np.array(report.table()["too_sparse"])[report.estimate < 0.4])


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        (np.ones((48, 50)), {}, "48×48 pixels, but target is 50×48"),
        (np.zeros((48, 48)), {}, "no pixel brighter"),
        (spots() - 1, {}, "negative intensities"),
        (spots() * np.nan, {}, "NaN"),
        (np.ones((48, 48, 3)), {}, "2-D"),
        (spots(), {"mask": np.zeros((48, 48))}, "--mask"),
        (spots(), {"background_quantile": 5}, "give 0.05"),
        (spots(), {"pixel_size": 0}, "--pixel-size"),
        (spots(), {"samples": 1}, "--samples"),
        (spots(), {"cost": "manhattan"}, "--cost"),
    ],
)
def test_bad_input(target, options, message):
    with pytest.raises(dl.InputError, match=message):
        colocalize(spots(), target, **options)


def test_too_many_distinct_pixels_are_refused_before_the_costs_exist():
    with pytest.raises(dl.InputError, match="5,000 always fits"):
        colocalize(np.ones((500, 500)), np.ones((500, 500)), samples=10**6)


def test_a_real_pair_is_near_its_published_curve():
    folder = shared_data("sted")
    report = colocalize(
        folder / "22_Pr01_3_594.tif",
        folder / "22_Pr01_3_640.tif",
        pixel_size=15,
        cost="sqeuclidean",
        background_quantile=0.05,
        samples=500,
        n_resamples=2,
        rng=0,
    )
    published = pd.read_csv(folder / "published_curves.csv").query("pair == '22_Pr01_3'")
    both = published.merge(report.to_frame(), left_on="distance_nm", right_on="distance")
    both = both[both.distance.between(60, 300)]
    assert len(both) == 17
    # The target of 0.06 is for 2,000 draws, in bench/; a quarter as many doubles the error.
    assert (both.estimate - both.mass).abs().mean() < 0.12
