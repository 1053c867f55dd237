"""Decodes text files: the one place that deals with encodings and line ends."""

from __future__ import annotations

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ... import InputError

if TYPE_CHECKING:
    from .sources import Source

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Bytes that are not UTF-8 arrive as these surrogates.
_STRAY_BYTES = re.compile("[\udc80-\udcff]")
_AS_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# Western words have an accent here and there; other scripts have nothing else. In Shift JIS,
# a kana starts with one of three bytes, and may end with an ASCII one.
_OTHER_SCRIPT = re.compile("[\udc80-\udcff][^\x00-\x7f]{3}|(?:[\udc81-\udc83].){2}")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff]")


class DecodedText(io.TextIOBase):
    """A text stream with `\\n` line ends and no NULs, that reads stray bytes as Windows-1252."""

    def __init__(self, stream: io.TextIOWrapper, name: str, notes: list[str]) -> None:
        self._stream = stream
        self._name = name
        self._notes = notes
        self._put_back = ""

    def put_back(self, text: str) -> None:
        """Make `text` the next thing read."""
        self._put_back = text + self._put_back

    def read(self, size: int | None = -1, /) -> str:
        text, self._put_back = self._put_back, ""
        try:
            text += self._stream.read(size)
        except UnicodeError as error:
            raise InputError(
                f"{self._name} is not valid {self._stream.encoding} text. "
                "Name its encoding with --encoding, or save it as UTF-8."
            ) from error
        if not text.isascii() and _STRAY_BYTES.search(text):
            text = self._read_as_western(text)
        return text.replace("\0", "")

    def _read_as_western(self, text: str) -> str:
        if _OTHER_SCRIPT.search(text):
            raise InputError(
                f"{self._name} is not UTF-8 text, and does not say which code page it uses. "
                "Name it with --encoding (such as cp1251, gbk, cp932), or save it as UTF-8."
            )
        note = (
            f"{self._name} is not UTF-8 and was read as Windows-1252. "
            "If names look wrong, pass --encoding."
        )
        if note not in self._notes:
            self._notes.append(note)
        return text.translate(_AS_WINDOWS_1252)


@contextmanager
def open_text(source: Source, encoding: str | None, notes: list[str]) -> Iterator[DecodedText]:
    """Open `source` as text. A byte-order mark outranks `encoding`."""
    with source.open() as stream:
        head = stream.read(4096)
        stream.seek(0)
        marked = _marked_encoding(head)
        if not marked and not encoding and len(re.findall(rb"[\x01-\x08]", head)) > 8:
            raise InputError(f"{source.name} is not a text file. Check that it is the right one.")
        errors = "strict" if marked or encoding else "surrogateescape"
        try:
            decoded = io.TextIOWrapper(stream, marked or encoding or "utf-8", errors)
        except LookupError:
            raise InputError(
                f"--encoding: {encoding!r} is unknown. Use a name such as utf-8 or cp1252."
            ) from None
        with decoded:
            yield DecodedText(decoded, source.name, notes)


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte of its ASCII characters is zero.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def clean_label(text: str) -> str:
    """A name as a person sees it: one line, single spaces, composed accents, no control codes."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def header_key(text: str) -> str:
    """What `Start Time`, `start_time` and `STARTTIME` have in common."""
    return "".join(letter for letter in clean_label(text).casefold() if letter.isalnum())
