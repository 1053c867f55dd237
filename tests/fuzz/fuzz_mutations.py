"""Ways to damage a file: by bytes, by words, by lines, and inside a zip."""

import io
import re
import zipfile

WORDS = [
    *b"0 -1 1e308 -1e308 1e-320 1e999 nan inf -inf 1,200 1.200".split(),
    *b'1e15 99999999999999999999 " , ; |'.split(),
    *(b"", b" ", b"\t", b"\n", b"\r", b"\n\n", b"\0", b"\xff", b"\xef\xbb\xbf", b"\xff\xfe"),
    *(letter.encode() for letter in "é\xa0٣²½\u2028−北"),
]
_WORD = re.compile(rb"[\w.+-]+")


def _change_byte(data, rng, words):
    at = rng.randrange(len(data))
    return (
        data[:at] + bytes([rng.choice([0, 255, rng.randrange(256), data[at] ^ 1])]) + data[at + 1 :]
    )


def _insert_word(data, rng, words):
    at = rng.randrange(len(data) + 1)
    return data[:at] + rng.choice(words) * rng.choice([1, 1, 1, 2, 3000]) + data[at:]


def _cut(data, rng, words):
    at = rng.randrange(len(data))
    return data[:at] + data[at + rng.choice([1, 2, 8, 64, len(data)]) :]


def _replace_word(data, rng, words):
    found = list(_WORD.finditer(data))
    if not found:
        return data
    old, new = rng.choice(found), rng.choice([rng.choice(words), rng.choice(found)[0]])
    if rng.random() < 0.2:
        return data.replace(old[0], new[:40])
    return data[: old.start()] + new + data[old.end() :]


def _move_line(data, rng, words):
    lines = data.split(b"\n")
    at = rng.randrange(len(lines))
    line = lines.pop(at) if rng.random() < 0.6 else lines[at]
    to = rng.randrange(len(lines) + 1)
    lines[to:to] = [line] * rng.choice([0, 1, 1, 1, 300 if len(line) < 200 else 2])
    return b"\n".join(lines)


def _drop_column(data, rng, words):
    rows = [line.split(b",") for line in data.split(b"\n")]
    at = rng.randrange(max(map(len, rows)))
    return b"\n".join(b",".join(row[:at] + row[at + 1 :]) for row in rows)


_CHANGES = (
    _change_byte,
    _insert_word,
    _cut,
    _replace_word,
    _replace_word,
    _move_line,
    _drop_column,
)


def _mutate_member(data, rng, words):
    """Most damage to a zip only breaks its checksum, and never reaches what it holds."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choices(list(members), [5 if "sheet" in name else 1 for name in members])[0]
    members[name] = mutate(members[name], rng, words)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()


def _overwrite(data, rng, words):
    """A TIFF file is full of offsets, and a change of length breaks them all at once."""
    numbers = [found.start() for found in re.finditer(rb"\d+", data)]
    at = rng.choice([rng.randrange(min(len(data), 300)), rng.randrange(len(data))])
    if numbers and rng.random() < 0.3:
        at = rng.choice(numbers)
    new = rng.choice([bytes([rng.randrange(12)]), rng.randbytes(1), rng.choice(words or WORDS)])
    return (data[:at] + new + data[at + len(new) :])[: len(data)]


def mutate(data, rng, words=()):
    if data.startswith((b"II", b"MM\0")) and rng.random() < 0.8:
        for _ in range(rng.choice([1, 1, 2, 4])):
            data = _overwrite(data, rng, words)
        return data
    if data.startswith(b"PK\3\4") and rng.random() < 0.8:
        return _mutate_member(data, rng, words)
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        data = rng.choice(_CHANGES)(data or b"\n", rng, rng.choice([WORDS, words or WORDS]))
    return data
