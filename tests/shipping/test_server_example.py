"""docs/examples/server.py, under a real uvicorn on loopback."""

import importlib.util
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import psutil
import pytest
from shipping_support import ROOT, ignore_findings

import debiaslp as dl

pytestmark = ignore_findings

COST = [[0, 1], [2, 0]]
COUNTS = [{"counts": [260, 240]}, {"counts": [245, 255]}]
LOAD_TEST = ROOT / "bench" / "server_load.py"


@pytest.fixture(scope="module")
def server():
    spec = importlib.util.spec_from_file_location("server_load", LOAD_TEST)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    with module.running_server(MAX_SECONDS="2") as running:
        yield running


@pytest.fixture
def client(server):
    with httpx.Client(base_url=f"http://127.0.0.1:{server.port}", trust_env=False) as client:
        yield client


def register(client, cost, kind="transport"):
    response = client.post("/problems", json={"kind": kind, "cost": cost})
    assert response.status_code == 201, response.text
    return f"/problems/{response.json()['id']}"


def assert_refused(response, status, cause):
    assert response.status_code == status, response.text
    assert cause in response.json()["detail"]


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.pid).net_connections()
    assert [s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN] == ["127.0.0.1"]


def test_concurrent_answers_equal_the_direct_calls(client):
    url = register(client, COST) + "/infer"
    with ThreadPoolExecutor(6) as pool:
        questions = ({"data": COUNTS, "rng": seed} for seed in range(18))
        answers = list(pool.map(lambda body: client.post(url, json=body).json(), questions))
    for seed, answer in enumerate(answers):
        fit = dl.infer(dl.Transport(COST), [dl.Counts(**part) for part in COUNTS], rng=seed)
        assert answer["x"] == fit.x.tolist()
        assert answer["x_interval"] == np.array(fit.confidence_interval).tolist()
        assert [answer["value"], *answer["value_interval"]] == [fit.value, *fit.value_interval]


def test_a_flow_with_samples_and_the_seed_that_the_server_chose(client):
    days = [[net, 0, -net] for net in range(1, 21)]
    url = register(client, [[0, 1, None], [1, 0, 1], [None, 1, 0]], "flow") + "/infer"
    answer = client.post(url, json={"data": [{"samples": days}]}).json()
    problem = dl.Flow([[0, 1, np.inf], [1, 0, 1], [np.inf, 1, 0]])
    fit = dl.infer(problem, dl.Samples(days), rng=answer["seed"])
    assert answer["value_interval"] == list(fit.value_interval)


def test_an_open_interval_is_null_and_the_findings_say_why(client):
    url = register(client, [[0, None], [1, 0]]) + "/infer"
    body = {"data": [{"counts": [49, 51]}, {"counts": [51, 49]}], "rng": 0, "method": "basic"}
    answer = client.post(url, json=body).json()
    assert None in answer["value_interval"]
    assert "infeasible_replicates" in [finding["code"] for finding in answer["findings"]]


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ({"data": [{"counts": [5, -1]}, COUNTS[1]]}, 422, "counts"),
        ({"data": [{"counts": [5, np.nan]}, COUNTS[1]]}, 422, "counts"),
        ({"data": COUNTS[:1]}, 422, "sizes (2,)"),
        ({"data": [{}, {}]}, 422, "one of counts, samples and fixed"),
        ({"data": [{"samples": [[1, 2], [3]]}]}, 422, "rows"),
        ({"data": [{"fixed": [1, 1, 1, 5]}]}, 422, "mass"),
        ({"data": np.nan}, 422, "body.data"),
        ({"data": COUNTS, "method": "magic"}, 422, "method is 'magic'"),
        ({"data": COUNTS, "confidence_level": 95}, 422, "confidence_level"),
        ({"data": COUNTS, "n_resamples": 10**30}, 422, "n_resamples"),
        ({"data": COUNTS, "rng": -1}, 422, "rng"),
        ({"data": COUNTS, "timeout": 1000}, 422, "body.timeout"),
    ],
)
def test_a_bad_question_gets_a_4xx_that_names_the_cause(client, body, status, cause):
    url = register(client, COST) + "/infer"
    headers = {"content-type": "application/json"}
    assert_refused(client.post(url, content=json.dumps(body), headers=headers), status, cause)


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ({"kind": "transport", "cost": [[1, 2], [3]]}, 422, "cost"),
        ({"kind": "transport", "cost": []}, 422, "cost"),
        ({"kind": "flow", "cost": [[0, 1, 2]]}, 422, "square"),
        ({"kind": "lottery", "cost": COST}, 422, "body.kind"),
        ({"kind": "transport", "cost": [[1] * 400] * 400}, 413, "entries"),
    ],
)
def test_a_bad_problem_gets_a_4xx_that_names_the_cause(client, body, status, cause):
    assert_refused(client.post("/problems", json=body), status, cause)


def test_a_body_that_is_not_json_or_is_too_large_is_refused(client):
    headers = {"content-type": "application/json"}
    assert_refused(client.post("/problems", content="{", headers=headers), 422, "JSON")
    piece = b" " * 1_000_000
    for body in (piece * 5, iter([piece] * 5)):
        assert client.post("/problems", content=body, headers=headers).status_code == 413


def test_long_work_is_refused_or_cut_off(client):
    url = register(client, np.random.default_rng(0).random((14, 14)).tolist()) + "/infer"
    body = {"data": [{"counts": [50] * 14}] * 2, "n_resamples": 100_000}
    assert_refused(client.post(url, json=body, timeout=30), 504, "timeout ran out")
    url = register(client, [[1] * 100] * 100) + "/infer"
    assert_refused(client.post(url, json=body), 413, "n_resamples is above 2000")


def test_the_store_is_bounded_and_deleting_makes_room(client):
    problem = {"kind": "transport", "cost": COST}
    first = register(client, COST)
    responses = [client.post("/problems", json=problem) for _ in range(100)]
    assert_refused(responses[-1], 409, "Delete one")
    assert client.delete(first).status_code == 204
    assert_refused(client.post(f"{first}/infer", json={"data": COUNTS}), 404, "Register it first")
    register(client, COST)
    for response in responses:
        if response.is_success:
            client.delete(f"/problems/{response.json()['id']}")


def test_the_load_test_runs():
    command = [sys.executable, LOAD_TEST, "--requests", "60"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
    assert "60 of 60 answers equal the direct call's" in run.stdout
