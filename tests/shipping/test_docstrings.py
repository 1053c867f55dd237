"""Every public name has a docstring in NumPy's convention, and its example runs."""

import doctest
import inspect

import numpy as np
import pytest
from matplotlib import pyplot

import debiaslp as dl

PUBLIC = {name: getattr(dl, name) for name in [*dl.__all__, "TimeoutError"]}
PUBLIC |= {f"plot.{name}": getattr(dl.plot, name) for name in dl.plot.__all__}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_documented_and_its_examples_run(name):
    value = PUBLIC[name]
    assert "Examples\n--------" in inspect.cleandoc(value.__doc__)
    if inspect.isfunction(value):
        assert "Returns\n-------" in inspect.cleandoc(value.__doc__)
    runner, report = doctest.DocTestRunner(), []
    for test in doctest.DocTestFinder().find(value, name, globs={"dl": dl, "np": np}):
        runner.run(test, out=report.append)
    pyplot.close("all")
    assert runner.tries > 0
    assert runner.failures == 0, "".join(report)
