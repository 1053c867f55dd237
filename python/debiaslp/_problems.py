"""The kinds of program. Pickles of format 1 look for them here."""

from ._flow import Flow
from ._linear_program import LinearProgram
from ._problem import Problem, check_problem
from ._transport import Transport

__all__ = ["Flow", "LinearProgram", "Problem", "Transport", "check_problem"]
