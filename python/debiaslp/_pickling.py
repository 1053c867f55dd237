"""The format of pickles, and the way from each older format to the next.

A pickle calls `restore` with its format, the name of its class and the object's attributes. A new
attribute needs only a default in its class. To rename an attribute or change its meaning, raise
FORMAT and add a step to _MIGRATIONS.

Format 1 (version 0.1.0) held no number, and named each class by its private module. Those classes
must stay importable from there, as must the named tuples and the errors, which pickle by module.
"""

from __future__ import annotations

import dataclasses
from typing import Any, TypeAlias

from ._errors import InputError

FORMAT = 2

State: TypeAlias = dict[str, Any]

_CLASSES: dict[str, type[Versioned]] = {}


class Versioned:
    """A base for whatever users may pickle."""

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith(f"{__package__}."):
            _CLASSES[cls.__name__] = cls

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self)
        is_ours = _CLASSES.get(kind.__name__) is kind
        return restore, (FORMAT, kind.__name__ if is_ours else kind, self._state())

    def __setstate__(self, state: State) -> None:
        self._restore(_migrated(1, type(self), state))

    def _state(self) -> State:
        return dict(vars(self))

    def _restore(self, state: State) -> None:
        vars(self).update(state)


def restore(version: int, kind: str | type[Versioned], state: State) -> Versioned:
    """Every pickle from format 2 on calls this, so its name and arguments must never change."""
    cls = _CLASSES.get(kind) if isinstance(kind, str) else kind
    if version > FORMAT or cls is None:
        raise InputError(
            f"This pickle of a {getattr(kind, '__name__', kind)} (format {version}) was written by "
            f"a newer debiaslp than this one (format {FORMAT}). Upgrade debiaslp to open it."
        )
    value = cls.__new__(cls)
    value._restore(_migrated(version, cls, state))
    return value


def _migrated(version: int, cls: type, state: State) -> State:
    for step in range(version, FORMAT):
        state = _MIGRATIONS[step](state)
    return _field_defaults(cls) | state


def _field_defaults(cls: type) -> State:
    defaults = {}
    for field in dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ():
        if field.default_factory is not dataclasses.MISSING:
            defaults[field.name] = field.default_factory()
        elif field.default is not dataclasses.MISSING:
            defaults[field.name] = field.default
    return defaults


# Format 1 held a call of the core. These are the attributes that its arguments became.
_FORMAT_1_ARGUMENTS = {
    "flow_from_arcs": ("_tail", "_head", None, "_capacity"),
    "linear_program": (None, "_matrix", "_inequalities", "_lower", "_upper"),
    "counts": ("_values",),
    "samples": ("_values", None, "_block_length"),
    "gaussian": ("_values", "_cov"),
    "fixed": ("_values",),
    "weights": ("_matrix",),
}


def _from_format_1(state: State) -> State:
    state = dict(state)
    factory, arguments = state.pop("_recipe", (None, ()))
    names = _FORMAT_1_ARGUMENTS.get(factory, ())
    return state | {name: value for name, value in zip(names, arguments, strict=False) if name}


_MIGRATIONS = {1: _from_format_1}
