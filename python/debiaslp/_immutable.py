"""A base for objects that wrap a part of the core."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _core
from ._arguments import Sparse


class Immutable:
    """Holds a core object, and pickles as the call that built it."""

    _native: Any

    def _build(self, factory: str, arguments: tuple[Any, ...], **attributes: Any) -> None:
        converted = [item.to_core() if isinstance(item, Sparse) else item for item in arguments]
        native = getattr(_core, factory)(*converted)
        vars(self).update(attributes, _recipe=(factory, arguments), _native=native)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable. Make a new one.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        attributes = dict(state)
        factory, arguments = attributes.pop("_recipe")
        for value in attributes.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self._build(factory, arguments, **attributes)
