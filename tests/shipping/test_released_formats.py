"""What version 0.1.0 wrote stays readable, and its commands' keys and columns stay."""

import json
import pickle
import runpy

import numpy as np
import pytest
from shipping_support import ROOT, ignore_findings

import debiaslp as dl

pytestmark = ignore_findings

FOLDER = ROOT / "tests" / "fixtures" / "format-1"
WRITER = runpy.run_path(str(FOLDER / "write_fixtures.py"))
PICKLES = pickle.loads((FOLDER / "objects.pickle").read_bytes())
ATTRIBUTES, FITS, COMMANDS = (
    json.loads((FOLDER / f"{name}.json").read_text()) for name in ("attributes", "fits", "commands")
)


def assert_holds(actual, recorded, tolerance=0.0):
    """Everything recorded is there. Fields added since may be there too."""
    if isinstance(recorded, dict):
        for name, value in recorded.items():
            assert_holds(actual[name], value, tolerance)
    elif isinstance(recorded, list):
        for pair in zip(actual, recorded, strict=True):
            assert_holds(*pair, tolerance)
    elif isinstance(recorded, float):
        np.testing.assert_allclose(actual, recorded, rtol=tolerance, atol=tolerance)
    else:
        assert actual == recorded


@pytest.mark.parametrize("name", PICKLES)
def test_a_released_pickle_opens_whole_and_can_be_saved_again(name):
    # A limit law is solved again as it opens, and the data's means are summed again.
    tolerance = 1e-7 if name.startswith("limit law") else 1e-14 if name in FITS else 0.0
    opened = pickle.loads(PICKLES[name])
    for value in (opened, pickle.loads(pickle.dumps(opened))):
        assert_holds(WRITER["describe"](value), ATTRIBUTES[name], tolerance)
        assert repr(value)


@pytest.mark.parametrize("name", FITS)
def test_released_problems_and_data_give_the_same_fit(name):
    assert_holds(WRITER["fit_again"](*pickle.loads(PICKLES[name])), FITS[name], 1e-6)


@pytest.mark.parametrize("name", [name for name in PICKLES if name.startswith("fit")])
def test_a_released_fit_still_reports(name):
    fit = pickle.loads(PICKLES[name])
    assert f"{fit.value:.5g}" in fit.summary()
    np.testing.assert_array_equal(fit.to_frame()["estimate"], fit.x.ravel())


def test_a_released_penalty_and_curve_still_work():
    penalty, curve = pickle.loads(PICKLES["inverse"]), pickle.loads(PICKLES["mass within"])
    data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    problem = dl.Transport(curve.distance)
    fit = dl.infer(problem, data, penalty=penalty, functionals=curve, method="normal")
    assert "2.5" in fit.penalty
    np.testing.assert_allclose(fit.functionals.plug_in, [0.7, 1.0])


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_keys_and_columns(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    now, released = WRITER["command_formats"](WRITER["COMMANDS"][name]), COMMANDS[name]
    assert set(released["keys"]) <= set(now["keys"])
    assert [column for column in now["columns"] if column in released["columns"]] == released[
        "columns"
    ]
