"""Random models as PuLP, Pyomo and GLPK write them, against SciPy's and GLPK's optima."""

import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pulp
import pyomo.environ as pyomo
import pytest
from apps_support import write
from scipy.optimize import linprog

from debiaslp.apps import lp

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning", "ignore:.*PuLP 4")

BOUNDS = [(0, None), (None, None), (-3, 4), (None, 5), (None, -1), (2, 2), (1, None)]
SEEDS = range(6)


def random_model(seed):
    """Every row is a range about a feasible point, and the rows bound every variable."""
    rng = np.random.default_rng(seed)
    size = len(BOUNDS)
    matrix = np.vstack([np.eye(size), rng.integers(-4, 5, (3, size)) / 4])
    middle = matrix @ [1, -2, 0, 1, -2, 2, 3]
    lower, upper = (middle + sign * rng.integers(1, 6, len(matrix)) for sign in (-1, 1))
    lower[-1] = upper[-1] = middle[-1]
    cost, sign = rng.integers(-5, 6, size) / 2, (-1) ** seed
    limits = np.vstack([matrix, -matrix]), np.r_[upper, -lower]
    return SimpleNamespace(
        rows=list(zip(lower.tolist(), matrix.tolist(), upper.tolist(), strict=True)),
        cost=cost.tolist(),
        maximize=sign < 0,
        optimum=sign * linprog(sign * cost, *limits, bounds=BOUNDS).fun,
    )


def dot(weights, variables):
    return sum(
        weight * variable for weight, variable in zip(weights, variables, strict=True) if weight
    )


def in_pulp(model):
    problem = pulp.LpProblem("shop", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    x = [pulp.LpVariable(f"make (item {j})", *bound) for j, bound in enumerate(BOUNDS)]
    problem += dot(model.cost, x)
    for i, (lower, row, upper) in enumerate(model.rows):
        problem += dot(row, x) >= lower
        problem += dot(row, x) <= upper, f"cap-{i}"
    return problem


def in_pyomo(model):
    problem = pyomo.ConcreteModel()
    problem.x = pyomo.Var(range(len(BOUNDS)), ["a b"], bounds=lambda _, j, __: BOUNDS[j])
    x = list(problem.x.values())
    sense = pyomo.maximize if model.maximize else pyomo.minimize
    problem.goal = pyomo.Objective(expr=dot(model.cost, x) + 100, sense=sense)
    rows = {(i, "a"): (low, dot(row, x), high) for i, (low, row, high) in enumerate(model.rows)}
    rows[9, "a"] = rows[9, "a"][:2]  # A pair is an equation.
    problem.cap = pyomo.Constraint(list(rows), rule=lambda _, *index: rows[index])
    return problem


def uncertain_rows(path, name):
    errors = write(path.with_name("errors.csv"), [["row", "se"], [name, 0.01]])
    return lp(path, errors=errors, method="normal").uncertain_rows


@pytest.mark.parametrize("seed", SEEDS)
def test_files_by_pulp(tmp_path, seed):
    model = random_model(seed)
    problem = in_pulp(model)
    problem.writeLP(tmp_path / "a.lp")
    problem.writeMPS(tmp_path / "a.mps")
    problem.writeMPS(tmp_path / "renamed.mps", rename=True)
    problem.writeMPS(tmp_path / "sense.mps", with_objsense=True)
    for path in sorted(tmp_path.iterdir()):
        assert lp(path).value == pytest.approx(model.optimum, abs=1e-6), path.name
    assert uncertain_rows(tmp_path / "a.mps", "cap-3") == ("cap_3",)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_files_by_pyomo(tmp_path, seed, name):
    model = random_model(seed)
    for symbolic in (False, True):
        in_pyomo(model).write(str(tmp_path / name), io_options={"symbolic_solver_labels": symbolic})
        assert lp(tmp_path / name).value == pytest.approx(model.optimum + 100)
    assert uncertain_rows(tmp_path / name, "cap[9,a]") == ("c_e_cap(9_a)_",)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK's glpsol is not installed")
@pytest.mark.parametrize("seed", SEEDS)
def test_files_by_glpk(tmp_path, seed):
    model = random_model(seed)
    names = [f"x[{j}]" for j in range(len(BOUNDS))]

    def terms(weights):
        return " + ".join(f"({w}) * {name}" for w, name in zip(weights, names, strict=True))

    lines = [f"var x{{0..{len(names) - 1}}};", "var unused <= 3;"]
    lines.append(f"{'maximize' if model.maximize else 'minimize'} goal: {terms(model.cost)};")
    lines += [f"s.t. r{i}: {a} <= {terms(row)} <= {b};" for i, (a, row, b) in enumerate(model.rows)]
    for j, limits in enumerate(BOUNDS):
        for side, relation, limit in zip("lu", (">=", "<="), limits, strict=True):
            lines += [f"s.t. {side}{j}: x[{j}] {relation} {limit};"] * (limit is not None)
    (tmp_path / "a.mod").write_text("\n".join([*lines, "end;\n"]))
    words = "glpsol -m a.mod --wlp a.lp --wmps fixed.mps --wfreemps free.mps -w solution"
    subprocess.run(words.split(), cwd=tmp_path, check=True, capture_output=True)
    solution = (tmp_path / "solution").read_text().splitlines()
    optimum = float(next(line for line in solution if line.startswith("s ")).split()[-1])
    assert optimum == pytest.approx(model.optimum)
    assert lp(tmp_path / "a.lp").value == pytest.approx(optimum, abs=1e-6)
    for name in ("fixed.mps", "free.mps"):  # GLPK writes no sense in MPS.
        report = lp(tmp_path / name, maximize=model.maximize)
        assert report.value == pytest.approx(optimum, abs=1e-6)
