"""Labelled arguments are aligned by label, and what cannot be aligned is never guessed silently."""

import pickle

import numpy as np
import pandas as pd
import pytest
from core_checks import numbers_of, quiet_infer

import debiaslp as dl

pytestmark = pytest.mark.filterwarnings("error")

KM = pd.DataFrame([[0, 1], [2, 0]], index=["a", "b"], columns=["a", "b"])
from_linprog = dl.LinearProgram.from_linprog


def plug_in(problem, data):
    """Unlike quiet_infer, it lets a warning about labels through."""
    return dl.infer(problem, data, n_resamples=39, rng=0, entrywise=False, workers=1).plug_in


def named(prefix, count):
    return [f"{prefix}{i}" for i in range(count)]


# Each study passes every labelled argument through `mix`, except the one that sets the order of x.
def transport(rng, mix, targets="t"):
    cost = pd.DataFrame(rng.random((4, 4)), named("s", 4), named(targets, 4))
    counts = [pd.Series(rng.integers(50, 99, 4), side) for side in cost.axes]
    parts = [dl.Counts(mix(side)) for side in counts]
    curve = dl.MassWithin(mix(cost**2), [0.1, 0.4])
    return dl.Transport(cost), parts if targets == "s" else mix(parts), curve


def transport_within_one_set(rng, mix):
    problem, parts, _ = transport(rng, mix, "s")
    return problem, parts, mix(pd.DataFrame(rng.random((4, 4)), named("s", 4), named("s", 4)))


def marginals_in_one_frame(rng, mix):
    cost = pd.DataFrame(rng.random((3, 4)), named("s", 3), named("t", 4))
    shares = np.hstack([rng.dirichlet(np.full(side, 9), 20) for side in cost.shape])
    rows = pd.DataFrame(shares, columns=[*cost.index, *cost.columns])
    return dl.Transport(cost), dl.Samples(mix(rows, [1])), mix((cost**2).stack())


def flow(rng, mix):
    nodes = named("n", 5)
    cost = pd.DataFrame(rng.uniform(1, 2, (5, 5)), nodes, nodes)
    days = rng.normal([5, 3, 0, -2, -6], 1, (20, 5))
    days = pd.DataFrame(days - days.mean(axis=1, keepdims=True), columns=nodes)
    rows = [mix(day) for _, day in days.iterrows()]
    weights = [mix(cost), mix(cost**2)]
    return dl.Flow(mix(cost, [1])), dl.Samples(rows), weights


def arcs(rng, mix):
    table = pd.DataFrame({"tail": list("aabbc"), "head": list("bccdd")}, named("road", 5))
    table["cost"], table["capacity"] = rng.uniform(1, 2, 5), rng.uniform(6, 9, 5)
    columns = mix(table["tail"]), mix(table["head"]), table["cost"], mix(table["capacity"])
    mean, variances = (
        pd.Series({"a": 9, "c": -2, "d": -7}),
        pd.Series({"a": 0.1, "c": 0.2, "d": 0.3}),
    )
    parts = [dl.Gaussian(mix(mean), mix(variances)), dl.Fixed({"b": 0})]
    return dl.Flow.from_arcs(*columns), mix(parts), mix(table["cost"] ** 2)


def program(rng, mix):
    variables = named("x", 5)
    upper = pd.DataFrame(rng.uniform(0.5, 1, (3, 5)), named("cap", 3), variables)
    equal = pd.DataFrame(rng.uniform(0.5, 1, (2, 5)), named("need", 2), variables)
    bounds = pd.DataFrame({"lower": -rng.random(5), "upper": rng.uniform(2, 3, 5)}, variables)
    c = pd.Series(rng.normal(size=5), variables)
    problem = from_linprog(c, mix(upper, [1]), mix(equal, [1]), mix(bounds))
    b = pd.concat([upper.sum(axis=1) + 0.3, equal.sum(axis=1)])
    noisy, root = ["cap0", "cap2", "need1"], rng.normal(0, 0.01, (3, 3))
    cov = pd.DataFrame(root @ root.T, noisy, noisy)
    parts = [dl.Gaussian(mix(b[noisy]), mix(cov)), dl.Fixed(mix(b.drop(noisy)))]
    return problem, mix(parts), mix(upper, [1])


def shuffler(seed):
    rng = np.random.default_rng(seed)

    def mix(value, axes=None):
        if isinstance(value, list):
            return [value[i] for i in rng.permutation(len(value))]
        for axis in range(value.ndim) if axes is None else axes:
            value = value.take(rng.permutation(value.shape[axis]), axis=axis)
        return value

    return mix


@pytest.mark.parametrize(
    "study", [transport, transport_within_one_set, marginals_in_one_frame, flow, arcs, program]
)
def test_shuffling_every_labelled_axis_gives_the_same_fit(study):
    def fit(seed, mix):
        problem, data, functionals = study(np.random.default_rng(seed), mix)
        problem, data = pickle.loads(pickle.dumps((problem, data)))
        return numbers_of(quiet_infer(problem, data, functionals=functionals, n_resamples=9))

    for seed in range(6):
        np.testing.assert_array_equal(fit(seed, shuffler(seed)), fit(seed, lambda value, *_: value))


def test_shuffling_the_problem_only_permutes_the_solution():
    rng, mix = np.random.default_rng(0), shuffler(0)
    a = pd.DataFrame(rng.uniform(0.5, 1, (3, 6)), named("row", 3), named("x", 6))
    c, b = pd.Series(rng.random(6), a.columns), dl.Gaussian(a.sum(axis=1), [1e-4] * 3)
    plain, mixed = (
        quiet_infer(dl.LinearProgram(f(c), f(a)), b, method="normal").to_frame()
        for f in (lambda value: value, mix)
    )
    pd.testing.assert_frame_equal(mixed.sort_index(), plain, atol=1e-6)


def test_parts_that_interleave_give_their_own_rows():
    problem = dl.LinearProgram([1] * 4, pd.DataFrame(np.eye(4), list("abcd")))
    parts = [dl.Counts({"d": 100, "a": 300}), dl.Gaussian({"c": 5}, [0.04]), dl.Fixed({"b": 7})]
    for method in ("normal", "basic"):
        fit = quiet_infer(problem, parts, method=method, n_resamples=399)
        np.testing.assert_allclose(fit.plug_in.x, [0.75, 7, 5, 0.25])
        np.testing.assert_allclose(fit.standard_error, [0.0217, 0, 0.2, 0.0217], 0.15, 1e-9)


def test_rows_in_another_order():
    cap = pd.DataFrame([[1, 1]], index=["cap"])
    problem = from_linprog([1, 1], cap, pd.DataFrame(np.eye(2), index=["p", "q"]))
    data = [dl.Fixed([10]), dl.Fixed(pd.Series({"q": 2, "p": 1}))]
    np.testing.assert_allclose(plug_in(problem, data).x, [1, 2])
    np.testing.assert_allclose(dl.solve(problem, {"q": 2, "cap": 10, "p": 1}).x, [1, 2])


def test_cost_and_columns_in_different_orders():
    a = pd.DataFrame([[1, 3]], columns=["x", "y"])
    assert dl.solve(dl.LinearProgram(pd.Series({"y": 10, "x": 1}), a), [1]).value == pytest.approx(
        1
    )


def test_mean_and_covariance_in_different_orders():
    cov = pd.DataFrame(np.diag([1, 0.01]), index=["q", "p"], columns=["q", "p"])
    data = dl.Gaussian(pd.Series({"p": 50, "q": 50}), cov)
    fit = quiet_infer(dl.LinearProgram([1, 1], np.eye(2)), data, method="normal")
    np.testing.assert_allclose(fit.standard_error, [0.1, 1])
    labelled = dl.LinearProgram([1, 1], pd.DataFrame(np.eye(2), ["p", "q"]))
    np.testing.assert_allclose(dl.limit_law(labelled, [5, 5]).variance(cov), [0.01, 1])
    with pytest.raises(dl.InputError, match="mean with its labels"):
        dl.infer(labelled, dl.Gaussian([40, 50], cov))


def test_value_counts_of_a_frame():
    source = pd.DataFrame({"s": list("aaabbbbbbb")})[["s"]].value_counts()
    data = [dl.Counts(source), dl.Fixed([0.5, 0.5])]
    assert quiet_infer(dl.Transport(KM), data).plug_in.value == pytest.approx(0.4)


def test_counts_have_zeros_for_the_labels_that_they_lack():
    cost = pd.DataFrame(np.arange(9).reshape(3, 3) ** 2, list("abc"), list("abc"))
    given = [dl.Counts({"c": 60, "a": 40}), dl.Counts({"b": 50})]
    whole = [dl.Counts([40, 0, 60]), dl.Counts([0, 50, 0])]
    fits = [numbers_of(quiet_infer(dl.Transport(cost), data)) for data in (given, whole)]
    np.testing.assert_array_equal(*fits)


@pytest.mark.parametrize("columns", ["abab", "baab", "baba"])
def test_both_marginals_in_one_frame(columns):
    shares = np.array([[0.5, 0.5, 0.2, 0.8], [0.7, 0.3, 0.4, 0.6]] * 6)
    order = ["ab".index(label) + 2 * (i > 1) for i, label in enumerate(columns)]
    data = dl.Samples(pd.DataFrame(shares[:, order], columns=list(columns)))
    assert plug_in(dl.Transport(KM), data).value == pytest.approx(0.3)


def test_labels_that_a_file_turned_into_text():
    cost = pd.DataFrame([[0, 1], [2, 0]], index=[7, 9], columns=["7", "9"])
    b = pd.Series({9: 0.3, 7: 0.7}), pd.Series({9: 0.6, 7: 0.4})
    assert dl.solve(dl.Transport(cost), b).value == pytest.approx(0.3)


def test_weights_that_are_turned_round_are_aligned():
    cost = pd.DataFrame([[0, 1], [2, 0]], ["a", "b"], ["x", "y"])
    data = [dl.Counts([700, 300]), dl.Counts([400, 600])]
    fit = quiet_infer(dl.Transport(cost), data, functionals=cost.T)
    assert fit.functionals.plug_in == pytest.approx([0.3])


def test_unrelated_and_default_labels_go_by_position_in_silence():
    for index in (["y", "x"], None):
        b = pd.Series([0.7, 0.3], index), pd.Series([0.4, 0.6], index)
        assert dl.solve(dl.Transport(KM), b).value == pytest.approx(0.3)


WARNED = {
    "one wrong label": lambda: dl.solve(dl.Transport(KM), ({"b": 0.7, "z": 0.3}, [0.4, 0.6])),
    "two orders": lambda: dl.solve(
        dl.Transport(KM.to_numpy()), ({"b": 0.7, "a": 0.3}, {"a": 0.4, "b": 0.6})
    ),
    "shuffled numbers": lambda: dl.solve(
        dl.Transport(KM.to_numpy()), ({1: 0.7, 0: 0.3}, [0.4, 0.6])
    ),
    "a wrong column": lambda: dl.solve(
        dl.LinearProgram({"x": 0.3, "y": 9}, pd.DataFrame([[1, 3]], columns=["z", "x"])), [1]
    ),
    "default columns": lambda: dl.solve(
        dl.LinearProgram({1: 0.3, 0: 9}, pd.DataFrame([[1, 3]])), [1]
    ),
}


@pytest.mark.parametrize("case", WARNED)
def test_a_doubtful_match_warns_at_the_users_line_and_goes_by_position(case):
    with pytest.warns(dl.AssumptionWarning, match="by position") as caught:
        assert WARNED[case]().value == pytest.approx(0.3)
    assert [warning.filename for warning in caught] == [__file__]


def test_value_counts_with_an_unlabelled_cost_warn():
    parts = [pd.Series(list(text)).value_counts() for text in ("aaabbbbbbb", "aaaaaaabbb")]
    with pytest.warns(dl.AssumptionWarning, match="two orders"):
        plug_in(dl.Transport(KM.to_numpy()), [dl.Counts(part * 100) for part in parts])


@pytest.mark.parametrize("own, given", [(None, [1, 0]), ([1, 0], None), (list("aab"), list("aba"))])
def test_a_default_index_or_repeated_labels_are_never_permuted(own, given):
    size = len(own or given)
    problem = dl.LinearProgram(np.ones(size), pd.DataFrame(np.eye(size), own))
    with pytest.raises(dl.InputError, match="another order"):
        dl.solve(problem, pd.Series(np.ones(size), given))


def test_labels_that_are_missing_or_unknown_are_named():
    problem = dl.Transport(KM)
    with pytest.raises(dl.InputError, match="'z', which the problem lacks"):
        dl.infer(problem, [dl.Counts({"a": 5, "b": 5, "z": 5}), dl.Counts([5, 5])])
    with pytest.raises(dl.InputError, match="no value for 'b'"):
        dl.infer(dl.Flow(KM), dl.Fixed({"a": 0}))
    with pytest.raises(dl.InputError, match="no value for 'a'"):
        dl.infer(problem, [dl.Counts({"a": 5, "b": 5}), dl.Fixed({"b": 1})])
    with pytest.raises(dl.InputError, match="bounds"):
        from_linprog({"x": 1, "y": 1}, bounds={"x": (0, 1)})


def test_labels_reach_errors():
    cost = pd.DataFrame([[0, np.inf], [np.inf, 0]], ["North", "South"], ["Pier", "Mill"])
    with pytest.raises(dl.InfeasibleError, match=r"'(North', 'Pier|South', 'Mill)'"):
        dl.solve(dl.Transport(cost), [0.7, 0.3, 0.4, 0.6])
    (error,) = dl.infer_many(dl.Transport(cost), [[dl.Counts([700, 300]), dl.Counts([400, 600])]])
    assert "North" in str(error) or "South" in str(error)
    with pytest.raises(dl.InputError, match=r"NaN.*'North', 'Mill'"):
        dl.Transport(cost.replace(np.inf, np.nan))
    with pytest.raises(dl.InputError, match=r"NaN at \('North', 'Mill'\)"):
        dl.LinearProgram([1, 1], cost.replace(np.inf, np.nan))
    with pytest.raises(dl.InputError, match=r"negative.*'South'"):
        dl.Counts({"North": 5, "South": -1})
    with pytest.raises(dl.InputError, match="'y'"):
        from_linprog({"x": 1, "y": 1}, bounds={"y": (2, 1), "x": (0, 1)})
    with pytest.raises(dl.UnboundedError, match=r"In x, 1 is \('y', 2\)"):
        dl.solve(from_linprog(pd.Series({("x", 1): 1, ("y", 2): -1}), [[1, 0]]), [1])
    with pytest.raises(dl.UnboundedError, match="'y'"):
        dl.solve(from_linprog({"x": 1, "y": -1}, [[1, 0]]), [1])


def test_labels_reach_findings_summaries_and_plots():
    cost = pd.DataFrame(np.ones((2, 2)), ["North", "South"], ["Pier", "Mill"])
    fit = quiet_infer(dl.Transport(cost), [dl.Counts([50, 3]), dl.Counts([40, 60])])
    messages = {finding.code: finding.message for finding in fit.diagnostics.findings}
    assert "('North', 'Pier')" in messages["non_unique"]
    assert "'South'" in messages["thin_cells"]
    unseen = quiet_infer(dl.Transport(cost), [dl.Counts([50, 30]), dl.Counts({"Pier": 9})])
    assert any(
        "never observed" in text and "'Mill'" in text for _, text, _ in unseen.diagnostics.findings
    )
    assert "x[North, Mill]" in fit.summary()
    assert fit.row_labels == ("North", "South", "Pier", "Mill")
    assert [tick.get_text() for tick in dl.plot.plan_heatmap(fit).get_xticklabels()] == [
        "Pier",
        "Mill",
    ]
    assert dl.plot.intervals(fit).get_yticklabels()[0].get_text().startswith("North → ")
