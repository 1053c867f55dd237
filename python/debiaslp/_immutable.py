"""A base for objects that wrap a part of the core."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from ._pickling import State, Versioned

_Own = TypeVar("_Own", bound="Immutable")


class Immutable(Versioned):
    """Holds plain attributes, which pickle, and the core's object that they describe."""

    _native: Any

    def _to_core(self) -> Any:
        raise NotImplementedError

    def _build(self, **attributes: Any) -> None:
        for value in attributes.values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
        own = vars(self)
        own.update(attributes)
        own["_native"] = self._to_core()

    def _replace(self: _Own, **changes: Any) -> _Own:
        other = type(self).__new__(type(self))
        other._build(**self._state() | changes)
        return other

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable. Make a new one.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def _state(self) -> State:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def _restore(self, state: State) -> None:
        self._build(**state)
