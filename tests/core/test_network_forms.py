"""Networks as sparse matrices, and with names as nodes."""

import pickle

import numpy as np
import pandas as pd
import pytest
from core_checks import quiet_infer
from scipy import sparse

import debiaslp as dl

LINE = [[0, 2, 0], [2, 0, 3], [0, 3, 0]]
TAIL, HEAD = ["Mill", "Ford", "Mill"], ["Ford", "Town", "Town"]
ROADS = dl.Flow.from_arcs(TAIL, HEAD, [1, 1, 5], capacity=[2, 9, 9])
NET = pd.Series({"Town": -3, "Mill": 3, "Ford": 0})


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_an_absent_entry_is_no_arc(form):
    matrix = sparse.csr_array(LINE)
    problem = dl.Flow(matrix.tobsr((3, 3)) if form == "bsr" else matrix.asformat(form))
    solution = dl.solve(problem, [10, 0, -10])
    assert solution.value == pytest.approx(50)
    assert problem.arcs.tolist() == [(0, 1), (1, 0), (1, 2), (2, 1)]
    np.testing.assert_allclose(solution.x, [10, 0, 10, 0])


def test_a_stored_zero_is_a_free_arc_and_the_matrix_is_left_alone():
    matrix = sparse.coo_array(([0, 1, 2, 7], ([0, 1, 1, 3], [1, 2, 2, 3])), shape=(4, 4))
    assert dl.solve(dl.Flow(matrix), [10, 0, -10, 0]).value == pytest.approx(30)
    assert matrix.nnz == 4


def test_a_sparse_network_may_have_more_nodes_than_a_dense_one():
    nodes = 6000
    b = np.r_[1, np.zeros(nodes - 2), -1]
    assert dl.solve(dl.Flow(sparse.diags([np.ones(nodes - 1)], [1])), b).value == pytest.approx(
        nodes - 1
    )


def test_distances_between_nodes_serve_a_sparse_network():
    curve = dl.MassWithin(LINE, 2.5)
    fit = quiet_infer(dl.Flow(sparse.csr_array(LINE)), dl.Fixed([10, -4, -6]), functionals=curve)
    assert fit.functionals.plug_in == pytest.approx([10])


def test_results_and_maps_show_the_names_of_nodes():
    fit = quiet_infer(ROADS, dl.Gaussian(NET, [1e-4, 1e-4, 0]))
    fit = pickle.loads(pickle.dumps(fit))
    assert fit.to_frame().loc[("Mill", "Town"), "plug_in"] == pytest.approx(1)
    assert "x[Mill, Ford]" in fit.summary()
    assert fit.to_dict()["arcs"][2] == ["Mill", "Town"]
    latitude = pd.Series({"Mill": 40.70, "Town": 40.74, "Ford": 40.72})
    longitude = pd.Series({"Town": -74.0, "Ford": -74.02, "Mill": -74.01})
    axes = dl.plot.flow_map(fit, latitude, longitude)
    places = {text.get_text(): text.xy for text in axes.texts if hasattr(text, "xy")}
    assert places == {name: (longitude[name], latitude[name]) for name in NET.index}
    assert len(axes.patches) == 3


@pytest.mark.parametrize(
    "name", [str, lambda node: (node, 1), lambda node: 1000 + len(node) + ord(node[0])]
)
@pytest.mark.parametrize("form", [list, pd.Series, pd.Categorical])
def test_any_names_in_a_given_order(name, form):
    nodes = list(map(name, ["Town", "Island", "Mill", "Ford"]))
    ends = (form(pd.Series(list(map(name, end)))) for end in (TAIL, HEAD))
    problem = dl.Flow.from_arcs(*ends, [1, 1, 5], [2, 9, 9], nodes=nodes)
    np.testing.assert_allclose(dl.solve(problem, [-3, 0, 3, 0]).x, [2, 2, 1])


def test_an_unlabelled_b_warns_where_the_order_of_the_nodes_is_in_doubt():
    with pytest.warns(dl.AssumptionWarning, match="'Ford', 'Mill', 'Town'"):
        assert dl.solve(ROADS, [0, 3, -3]).value == pytest.approx(9)


def test_errors_name_the_nodes_and_the_arcs():
    with pytest.raises(dl.InfeasibleError, match=r"'(Town|Mill)'"):
        dl.solve(ROADS, -NET)
    with pytest.raises(dl.InputError, match=r"\('Ford', 'Town'\)"):
        dl.Flow.from_arcs(TAIL, HEAD, [1, 1, 5], capacity=[2, -9, 9])
    with pytest.raises(dl.InputError, match="'Ford', which nodes lacks"):
        dl.Flow.from_arcs(TAIL, HEAD, [1, 1, 5], nodes=["Mill", "Town"])
    for missing in (None, np.nan, pd.NA):
        with pytest.raises(dl.InputError, match="one is missing"):
            dl.Flow.from_arcs(TAIL, ["Ford", missing, "Town"], [1, 1, 5])
