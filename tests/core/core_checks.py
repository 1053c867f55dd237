"""Optimality conditions written without the package, and short ways to call it."""

import warnings

import numpy as np
from scipy import special

import debiaslp as dl

PENALTIES = ["exp", "log", "smooth_quadratic", "inverse", dl.Inverse(0.1), dl.Inverse(8)]
NAMED_PENALTIES = PENALTIES[:4]


def exponent(penalty):
    """The α with p′(u) ∝ |u|^−(α+1), or None for a penalty that is no barrier."""
    if isinstance(penalty, dl.Inverse):
        return penalty.alpha
    return {"log": 0.0, "inverse": 1.0}.get(penalty)


def slope(penalty, u):
    if penalty == "exp":
        return np.exp(u)
    if penalty == "smooth_quadratic":
        return 2 * np.logaddexp(0, u) * special.expit(u)
    alpha = exponent(penalty)
    return (alpha or 1.0) * (-u) ** (-alpha - 1)


def curvature(penalty, u):
    if penalty == "exp":
        return np.exp(u)
    if penalty == "smooth_quadratic":
        rise = special.expit(u)
        return 2 * rise * (rise + np.logaddexp(0, u) * special.expit(-u))
    return slope(penalty, u) * (exponent(penalty) + 1) / -u


def primal_error(a, z, b):
    """|Az − b|, as a share of its largest term."""
    return np.abs(a @ z - b).max() / max(np.abs(a * z).max(), np.abs(b).max())


def row_space_error(a, c, s):
    """The distance of c − s from the row space of A, as a share of its largest term."""
    dual = np.linalg.lstsq(a.T, c - s, rcond=None)[0]
    return np.abs(c - s - a.T @ dual).max() / max(np.abs(c).max(), np.abs(s).max())


def optimality_errors(program, x, r, penalty):
    z = program.standard(x)
    return (
        primal_error(program.a, z, program.rhs),
        row_space_error(program.a, program.c, slope(penalty, -z / r)),
    )


def numbers_of(fit):
    """Every number of a fit, as one vector."""
    parts = [fit.x, fit.value, fit.value_standard_error, *fit.value_interval, *fit.plug_in]
    if fit.confidence_interval is not None:
        parts += [fit.standard_error, *fit.confidence_interval]
    if (curve := fit.functionals) is not None:
        parts += [curve.estimate, curve.standard_error, *curve.confidence_interval, *curve.band]
        if curve.bootstrap_distribution is not None:
            parts.append(curve.bootstrap_distribution)
    return np.concatenate([np.ravel(part) for part in (*parts, fit.r, fit.cost_scale)])


def codes(fit):
    return {finding.code for finding in fit.diagnostics.findings}


def quiet_infer(problem, data, **options):
    """A seeded fit, for tests that are not about its warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dl.AssumptionWarning)
        return dl.infer(problem, data, **{"n_resamples": 39, "rng": 0, "workers": 1, **options})


def with_replicates(problem, data, **options):
    """A fit whose functionals are the entries of x, which exposes every replicate."""
    return quiet_infer(problem, data, functionals=np.eye(problem.cost.size), **options)


def draw_counts(rng, n, *marginals):
    return [dl.Counts(rng.multinomial(n, marginal)) for marginal in marginals]


def noisy(b, deviation=0.01):
    return dl.Gaussian(b, np.full(len(b), deviation**2))
