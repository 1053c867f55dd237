"""An inference service: register a problem once, then ask it about any number of data sets.

    uvicorn --app-dir docs/examples server:app

It listens on 127.0.0.1:8000, and has no authentication. JSON has no infinity, so null stands for a
forbidden pair in a cost and for an open end of an interval.
"""

import os
import secrets
import warnings
from typing import Any, Literal

import numpy as np
from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from pydantic_core import to_json
from starlette.middleware.body_limit import RequestBodyLimitMiddleware

import debiaslp as dl

MAX_BODY_BYTES = 4_000_000
MAX_PROBLEMS = 100
MAX_VARIABLES = 100_000
MAX_WORK = 20_000_000  # variables × replicates, which bounds the memory of one request
MAX_SECONDS = float(os.environ.get("MAX_SECONDS", "10"))

app = FastAPI(title="debiaslp")
app.add_middleware(RequestBodyLimitMiddleware, max_body_size=MAX_BODY_BYTES)
problems: dict[str, dl.Problem] = {}
warnings.simplefilter("ignore", dl.AssumptionWarning)  # The answers carry them, as findings.


class Body(BaseModel, extra="forbid"):
    pass


class NewProblem(Body):
    kind: Literal["transport", "flow"]
    cost: list[list[float | None]]


class Part(Body):
    counts: list[float] | None = None
    samples: list[list[float]] | None = None
    fixed: list[float] | None = None

    def as_data(self) -> dl.Data:
        kinds = ((dl.Counts, self.counts), (dl.Samples, self.samples), (dl.Fixed, self.fixed))
        given = [kind(values) for kind, values in kinds if values is not None]
        if len(given) != 1:
            raise dl.InputError("Each part of data needs one of counts, samples and fixed.")
        return given[0]


class Question(Body):
    data: list[Part]
    method: str = "robust"
    penalty: str = "exp"
    confidence_level: float = 0.95
    n_resamples: int = Field(999, le=100_000)
    rng: int | None = None


@app.post("/problems", status_code=201)
def register(body: NewProblem) -> dict[str, str]:
    if sum(map(len, body.cost)) > MAX_VARIABLES:
        raise HTTPException(413, f"cost has more than {MAX_VARIABLES} entries.")
    if len(problems) >= MAX_PROBLEMS:
        raise HTTPException(409, f"The server holds {MAX_PROBLEMS} problems. Delete one.")
    cost = [[np.inf if entry is None else entry for entry in row] for row in body.cost]
    key = secrets.token_hex(8)
    problems[key] = dl.Transport(cost) if body.kind == "transport" else dl.Flow(cost)
    return {"id": key}


@app.delete("/problems/{key}", status_code=204)
def forget(key: str) -> None:
    problems.pop(key, None)


# Not async: FastAPI runs it in a thread, and the core releases the GIL.
@app.post("/problems/{key}/infer")
def infer(key: str, body: Question) -> Response:
    if (problem := problems.get(key)) is None:
        raise HTTPException(404, f"There is no problem {key!r}. Register it first.")
    if body.method != "normal" and problem.cost.size * body.n_resamples > MAX_WORK:
        raise HTTPException(413, f"n_resamples is above {MAX_WORK // problem.cost.size}.")
    data = [part.as_data() for part in body.data]
    options = body.model_dump(exclude={"data"})
    fit = dl.infer(problem, data, **options, timeout=MAX_SECONDS, progress=False)
    answer: dict[str, Any] = {
        "x": fit.x,
        "x_interval": fit.confidence_interval,
        "value": fit.value,
        "value_interval": fit.value_interval,
        "findings": [finding._asdict() for finding in fit.diagnostics.findings],
        "seed": fit.seed,
    }
    content = to_json(answer, inf_nan_mode="null", fallback=np.ndarray.tolist)
    return Response(content, media_type="application/json")


@app.exception_handler(dl.Error)
async def explain(_: Request, error: dl.Error) -> Response:
    statuses = {dl.TimeoutError: 504, dl.OutOfMemoryError: 503, dl.ConvergenceError: 500}
    return JSONResponse({"detail": str(error)}, statuses.get(type(error), 422))


# FastAPI's own handler echoes the input, which may be large, or hold a NaN that JSON cannot.
@app.exception_handler(RequestValidationError)
async def explain_shape(_: Request, error: RequestValidationError) -> Response:
    first = error.errors()[0]
    return JSONResponse({"detail": f"{'.'.join(map(str, first['loc']))}: {first['msg']}."}, 422)
