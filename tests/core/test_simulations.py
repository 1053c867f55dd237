"""The quick mode of the paper's simulations draws its figures and shows the paper's effects."""

import numpy as np
import pytest
import simulations
from matplotlib import image
from simulation_studies import ENTROPIC_POWERS, PLUG_IN, Setting

# POT passes SciPy an option that it deprecates.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:ot.smooth")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("figures")


@pytest.fixture(scope="module")
def studies(folder):
    return simulations.main([str(folder), "--quick"])


def test_each_simulation_has_a_figure(studies, folder):
    assert len(studies) == 5
    for name in studies:
        assert image.imread(folder / f"simulation_{name}.png").std() > 0


def test_the_plug_in_has_the_mean_of_a_minimum_of_two_normals(studies):
    errors = studies["plug_in"].errors[Setting(PLUG_IN, 10**6)].first_entry
    assert errors.mean() == pytest.approx(
        -0.5 / np.pi**0.5, abs=4 * errors.std() / len(errors) ** 0.5
    )


def test_the_2x2_cost_is_near_its_normal_limit(studies):
    study = studies["2x2"]
    assert study.distance_from_normal(Setting("exp", 10**6, 3.0)) < 0.15
    assert study.distance_from_normal(Setting(PLUG_IN, 10**6)) >= 0.5


def test_the_grid_s_plan_is_not_unique_and_a_small_r_gives_the_plug_in_s_cost(studies):
    study = studies["grid"]
    assert 0 < np.sum(~study.identified) < 1000
    debiased, plug_in = (study.errors[s].cost for s in [("exp", 5000, 0.1), (PLUG_IN, 5000, None)])
    np.testing.assert_allclose(debiased, plug_in, atol=0.01)


def test_with_equal_marginals_the_cost_s_error_falls_faster_than_the_plug_in_s(studies):
    errors = studies["equal_marginals"].errors
    assert (
        np.abs(errors["exp", 10**13, 1.0].cost).max() < errors[PLUG_IN, 10**13, None].cost.min() / 5
    )


def test_an_entropic_plan_is_biased_or_is_the_plug_in(studies):
    errors, n = studies["entropic"].errors, 10**6
    large, small = (errors[Setting(name, n)].first_entry for name in ENTROPIC_POWERS)
    # At the true marginals, the entropic plan moves 1 / (1 + e^(1/λ)) of each row off the diagonal.
    assert large.mean() == pytest.approx(-0.5 * n**0.5 / (1 + np.exp(np.log(n) ** 0.5)), rel=0.03)
    np.testing.assert_allclose(small, errors[Setting(PLUG_IN, n)].first_entry, atol=1e-3)
