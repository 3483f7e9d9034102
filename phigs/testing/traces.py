"""Comparing a trace with one that is stored as text."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

import numpy as np

from phigs.archive.differences import describe_change
from phigs.files import FilePath, as_path, atomic_write, decode_text, file_errors
from phigs.testing.reports import (
    CONTEXT,
    REFRESH,
    attribute,
    checked_visits,
    clipped,
    divergence,
    line,
    make_folder,
    refreshing,
    show,
)
from traversal.sinks.trace import Visit
from traversal.values import fields
from traversal.values.fields import checked
from traversal.values.value import Value

__tracebackhide__ = True  # pytest then shows a failure at the caller's line

_ABRIDGED = re.compile(r"<[\d×]+ \w+>|\.\.\.")
_DIGEST = re.compile(r"  #[0-9a-f]{12}")
_LONG_FLOAT = re.compile(r"-?\d+\.\d{10,}(?:e-\d+)?|-?\d(?:\.\d+)?e-\d+|-0\.0\b")


def assert_trace_matches(
    visits: Iterable[Visit], stored: FilePath, *, attributes: Sequence[str] = (), refresh: bool | None = None
) -> None:
    """Assert that visits match a text file that has a line for each: its path, element and chosen `attributes`.

    Numbers are kept to nine decimals, and a large array as its shape and a digest. With `refresh`, which
    defaults to the environment's `PHIGS_REFRESH`, write the file instead. A missing file is a failure.
    """
    file, names = as_path(stored), checked("attributes", fields.tuple_of(fields.text), attributes)
    lines = (
        "  ".join([_stored_line(visit), *(f"{name}={show(attribute(visit, name))}" for name in names)])
        for visit in checked_visits(visits)
    )
    lines = (_rounded(text) for text in lines)
    if refreshing(refresh):
        make_folder(file)
        with atomic_write(file) as stream:
            stream.writelines(f"{text}\n".encode() for text in lines)
        return
    with file_errors("read", file):
        if not file.exists():
            raise AssertionError(f"there is no stored trace {file}\n  to store this one, run with {REFRESH}=1")
        wanted = [text.rstrip() for text in decode_text(file.read_bytes()).split("\n") if text.strip()]
    for at, (stored_line, found) in enumerate(zip_longest(wanted, lines)):
        if stored_line != found:
            before = wanted[max(at - CONTEXT, 0) : at]
            report = divergence(
                f"the trace stored in {file}", at + 1, before, stored_line, found, *_notes(stored_line, found)
            )
            raise AssertionError(f"{report}\n  to accept the change, run with {REFRESH}=1")


def _notes(wanted: str | None, found: str | None) -> list[str]:
    """Where two lines part, if that is hard to see."""
    if wanted is None or found is None:
        return []
    if _DIGEST.sub("", wanted) == _DIGEST.sub("", found):
        return ["the elements differ in numbers that are too many to show"]
    return [] if (clipped(wanted), clipped(found)) == (wanted, found) else [describe_change(wanted, found)]


def _stored_line(visit: Visit) -> str:
    """With a digest of the element, if its `repr` leaves something out."""
    if not _ABRIDGED.search(repr(visit.element)):
        return line(visit, whole=True)
    return f"{line(visit, whole=True)}  #{hashlib.sha256(b','.join(_content(visit.element))).hexdigest()[:12]}"


def _content(value: object) -> Iterator[bytes]:
    match value:
        case np.ndarray() | float():
            numbers = np.asarray(value, "<f8")
            rounded = np.where(abs(numbers) < 1e15, numbers.clip(-1e15, 1e15).round(9), numbers)  # or it overflows
            yield repr(numbers.shape).encode() + (rounded + 0.0).astype("<f8").tobytes()
        case Value():
            yield from _content(value._values())
        case tuple():
            yield b"%d items" % len(value)
            for item in value:
                yield from _content(item)
        case _:
            yield show(value).encode()


def _rounded(text: str) -> str:
    """The last digits of a sine differ from one machine to the next. Quoted text is left alone."""
    pieces = re.split(r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""", text)
    pieces[::2] = [_LONG_FLOAT.sub(lambda found: repr(round(float(found[0]), 9) + 0.0), p) for p in pieces[::2]]
    return "".join(pieces)
