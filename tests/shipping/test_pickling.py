import copy
import dataclasses
import pickle

import numpy as np
import pytest
from shipping_support import ENDLESS, assert_same, each_kind, ignore_findings, transport

import debiaslp as dl
from debiaslp import _pickling

pytestmark = ignore_findings


def round_trip(value):
    return pickle.loads(pickle.dumps(value))


@each_kind
@pytest.mark.parametrize("duplicate", [round_trip, copy.deepcopy])
def test_copied_arguments_give_the_same_fit(study, duplicate):
    problem, data = study(5)
    curve = dl.MassWithin(problem.cost, np.quantile(problem.cost, [0.3, 0.6]))
    options = {"penalty": dl.Inverse(2), "functionals": curve, "n_resamples": 40, "rng": 3}
    fit = dl.infer(duplicate(problem), duplicate(data), **duplicate(options))
    assert_same(fit, dl.infer(problem, data, **options))
    assert_same(duplicate(fit), fit)


def test_a_network_keeps_its_capacities():
    network = round_trip(dl.Flow.from_arcs([0, 1, 0], [1, 2, 2], [1, 1, 5], [2, np.inf, np.inf]))
    np.testing.assert_allclose(dl.solve(network, [3, 0, -3]).x, [2, 2, 1])


def test_a_pickle_holds_the_cost_as_it_was_and_stays_immutable():
    cost = np.array([[0.0, 1.0], [2.0, 0.0]])
    problem = dl.Transport(cost)
    cost[0, 1] = 100
    restored = round_trip(problem)
    assert dl.solve(restored, ([0.7, 0.3], [0.4, 0.6])).value == pytest.approx(0.3)
    with pytest.raises(ValueError, match="read-only"):
        restored.cost[0, 0] = 1


def test_solutions_and_limit_laws_pickle():
    problem, b = dl.Transport([[0, 1], [2, 0]]), [0.5] * 4
    for result in (dl.solve(problem, b, r=0.1), dl.debias(problem, b, r=0.1)):
        assert_same(round_trip(result), result)
    law = dl.limit_law(problem, b, "log")
    restored = round_trip(law)
    assert_same((restored.d_star, restored.m_star), (law.d_star, law.m_star))


def test_errors_keep_their_details():
    with pytest.raises(dl.InfeasibleError) as raised:
        dl.solve(dl.Transport([[0, np.inf], [np.inf, 0]]), ([0.7, 0.3], [0.4, 0.6]))
    restored = round_trip(raised.value)
    assert type(restored) is dl.InfeasibleError
    assert str(restored) == str(raised.value)
    assert restored.rows == raised.value.rows != ()


def test_a_timeout_takes_its_partial_fit_along():
    with pytest.raises(dl.TimeoutError) as raised:
        dl.infer(*transport(10), timeout=0.5, **ENDLESS)
    restored = round_trip(raised.value)
    assert restored.completed == raised.value.completed > 0
    assert_same(restored.partial, raised.value.partial)


def test_a_pickle_names_no_private_module_of_its_class_and_no_call_of_the_core():
    saved = pickle.dumps(dl.Flow.from_arcs([0], [1], [1]))
    assert b"_pickling" in saved
    assert b"_problems" not in saved
    assert b"flow_from_arcs" not in saved


@pytest.mark.parametrize("value", [dl.Counts([5, 5]), dl.solve(dl.Transport([[1]]), [1, 1])])
def test_a_newer_format_is_refused(value, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(_pickling, "FORMAT", _pickling.FORMAT + 1)
        saved = pickle.dumps(value)
    with pytest.raises(dl.InputError, match=r"newer debiaslp.*Upgrade"):
        pickle.loads(saved)


def test_fields_added_since_a_pickle_was_written_get_their_defaults(monkeypatch):
    saved = pickle.dumps(dl.solve(dl.Transport([[3]]), [1, 1]))

    @dataclasses.dataclass(frozen=True)
    class Grown(dl.Solution):
        plain: int = 7
        made: list = dataclasses.field(default_factory=list)

    monkeypatch.setitem(_pickling._CLASSES, "Solution", Grown)
    restored = pickle.loads(saved)
    assert (restored.value, restored.plain, restored.made) == (3, 7, [])


class OwnTransport(dl.Transport):
    pass


def test_a_users_subclass_keeps_its_class():
    assert type(round_trip(OwnTransport([[1]]))) is OwnTransport
