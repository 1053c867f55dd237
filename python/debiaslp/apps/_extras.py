"""Turns a missing optional library into a message with the install command."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from .. import Error


class MissingExtraError(Error, ImportError):
    """An optional library is not installed."""


@contextmanager
def needs(extra: str) -> Iterator[None]:
    """Wrap the imports that the extra named `extra` provides."""
    try:
        yield
    except MissingExtraError:
        raise
    except ImportError as error:
        library = (error.name or "a library").partition(".")[0]
        raise MissingExtraError(
            f"this needs {library}, which cannot be imported ({error}). In the debiaslp source "
            f'folder, run: pip install ".[{extra}]" (or ".[all]" for every extra)'
        ) from error
