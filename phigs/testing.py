"""Assertions for tests of your own scenes: the order of visits, the state at a path, stored traces and images.

They raise `AssertionError`, and work under any test runner. Run the tests with the environment variable
`PHIGS_REFRESH=1` to write stored results afresh.
"""

import difflib
import hashlib
import math
import os
import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, zip_longest
from numbers import Real
from pathlib import Path as File
from typing import TYPE_CHECKING, Any

import numpy as np

from phigs import elements as el
from phigs.errors import InvalidValueError
from phigs.files import FilePath, as_path, atomic_write, decode_text, file_errors
from phigs.queries import trace
from phigs.store import Store
from phigs.store.store import element_classes
from phigs.workstation import Workstation
from phigs.workstation.frame import Frame
from traversal.paths import checked_path
from traversal.protocols import Path
from traversal.sinks.trace import Visit
from traversal.state import State
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.color import resolve
from traversal.values.fields import checked, refuse
from traversal.values.value import Value

if TYPE_CHECKING:
    import PIL.Image

__all__ = ["assert_image_matches", "assert_order", "assert_state", "assert_trace_matches", "visit_at"]

__tracebackhide__ = True  # pytest then shows a failure at the caller's line

_REFRESH = "PHIGS_REFRESH"
_CONTEXT = 3  # how many visits are shown before a divergence
_ATTRIBUTES = (*State._fields, "transform")
_ABRIDGED = re.compile(r"<[\d×]+ \w+>|\.\.\.")
_LONG_FLOAT = re.compile(r"-?\d+\.\d{10,}(?:e-\d+)?|-?\d(?:\.\d+)?e-\d+|-0\.0\b")


def assert_order(
    visits: Iterable[Visit], expected: Iterable[object], *, only: type | Iterable[type] = el.Element
) -> None:
    """Assert that the visits to elements of the classes `only` are those expected, in order.

    A visit is expected by its path, its element, its element's class or the identifier of its structure.
    `...` skips to the first visit that matches the next item, or accepts all the rest.

    >>> store = Store.from_structures({"car": [el.ExecuteStructure("wheel")] * 2, "wheel": [el.Label("hub")]})
    >>> assert_order(trace(store, "car"), [el.ExecuteStructure, el.Label("hub"), "car", ...])
    >>> assert_order(trace(store, "car"), ["wheel"], only=el.Label)
    Traceback (most recent call last):
    AssertionError: the order differs at visit 2
      after     'car':1 > 'wheel':1  Label('hub')
      expected  the end of the traversal
      found     'car':2 > 'wheel':1  Label('hub')
    """
    seen: deque[Visit] = deque(maxlen=_CONTEXT)
    kinds = checked("only", element_classes, only)
    remaining = (visit for visit in _visits(visits) if isinstance(visit.element, kinds))
    number, skipping = 1, False

    def divergence(wanted: str, visit: Visit | None) -> AssertionError:
        found = None if visit is None else _line(visit)
        return AssertionError(_divergence("the order", number, map(_line, seen), wanted, found))

    for item in checked("expected", fields.items, expected):
        if item is ...:
            skipping = True
            continue
        aspect, value, wording = _expectation(item)
        for visit in remaining:
            actual = getattr(visit, aspect)
            matches = isinstance(actual, value) if isinstance(value, type) else actual == value
            if not (matches or skipping):
                raise divergence(wording, visit)
            seen.append(visit)
            number += 1
            if matches:
                break
        else:
            raise divergence(wording, None)
        skipping = False
    if not skipping and (extra := next(remaining, None)) is not None:
        raise divergence("the end of the traversal", extra)


def _visits(visits: object) -> Iterator[Visit]:
    """The first is checked at once, since an assertion may never ask for it."""
    if isinstance(visits, Iterable) and not isinstance(visits, Mapping):
        first = list(islice(rest := iter(visits), 1))
        if all(isinstance(visit, Visit) for visit in first):
            return chain(first, rest)
    raise InvalidValueError(f"visits {refuse('what phigs.trace(store, structure) yields', visits)}")


def _expectation(item: Any) -> tuple[str, Any, str]:
    """Which attribute of a visit an item speaks of, what it must be, and how to say so."""
    match item:
        case type():
            return "element", item, f"any {item.__name__}"
        case el.Element():
            return "element", item, repr(item)
        case [[_, _], *_]:
            return "path", tuple(map(tuple, item)), _route(item)
        case _ if isinstance(item, str) or fields.is_integer(item):
            return "structure", item, f"an element of {item!r}"
    raise InvalidValueError(f"an expected visit {refuse('a path, an element, a class or an identifier', item)}")


def visit_at(store: Store, path: Path, workstation: Workstation | None = None) -> Visit:
    """The visit that a traversal makes at a path, found without entering any structure off that path.

    Raises a `PhigsError` for a path that no traversal takes.

    >>> store = Store.from_structures({1: [el.SetLineWidth(3), el.ExecuteStructure(2)], 2: [el.Label(0)]})
    >>> visit_at(store, [(1, 2), (2, 1)]).origin("line_width")
    ((1, 1),)
    """
    path = checked_path(store, path, first=1)
    # Nothing leaks back from an executed structure, so any element without effect can stand in for it.
    blank = el.Label(0)
    pruned = {}
    for structure, position in path:
        *before, last = store[structure][:position]
        pruned[structure] = [*(blank if isinstance(e, el.ExecuteStructure) else e for e in before), last]
    return deque(trace(Store.from_structures(pruned), path[0][0], workstation), maxlen=1)[0]


def assert_state(
    store: Store, path: Path, workstation: Workstation | None = None, *, tolerance: float = 1e-9, **attributes: object
) -> None:
    """Assert the values of state attributes, and of `transform`, once the element at a path has taken effect.

    Numbers may be off by `tolerance`, colors may be given by name, and sets as any collection. A failure
    names the element that set each wrong attribute.

    >>> store = Store.from_structures({1: [el.SetLineWidth(3), el.Label(0)]})
    >>> assert_state(store, [(1, 2)], line_width=2, interior_color="white")
    Traceback (most recent call last):
    AssertionError: the state differs at 1:2  Label(0)
      line_width is 3.0, not 2
        set at 1:1  SetLineWidth(3.0)
    """
    if not attributes:
        raise InvalidValueError("assert_state needs at least one attribute to check")
    tolerance = checked("tolerance", fields.non_negative, tolerance)
    visit = visit_at(store, path, workstation)
    faults = []
    for name, given in attributes.items():
        actual = _attribute(visit, name)
        wanted = checked(name, resolve, given) if name.endswith("_color") and isinstance(given, str) else given
        if not _close(actual, wanted, tolerance):
            origin = visit.origin(name)
            source = f"set at {_route(origin)}  {store.element(*origin[-1])!r}" if origin else "as it was initially"
            faults.append(f"  {name} is {_show(actual)}, not {_show(given)}\n    {source}")
    if faults:
        raise AssertionError("\n".join([f"the state differs at {_line(visit)}", *faults]))


def _attribute(visit: Visit, name: str) -> object:
    if name not in _ATTRIBUTES:
        hint = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(str(name), _ATTRIBUTES, 1))
        raise InvalidValueError(f"the state has no attribute {name!r}{hint}")
    return visit.transform if name == "transform" else getattr(visit.state, name)


def _close(actual: Any, wanted: Any, tolerance: float) -> bool:
    actual, wanted = (value.tolist() if isinstance(value, np.ndarray) else value for value in (actual, wanted))
    match actual, wanted:
        case float(), Real():
            return math.isclose(actual, wanted, rel_tol=0, abs_tol=tolerance)
        case frozenset(), [*_] | set():
            return bool(actual == set(wanted))
        case [*_], [*_]:
            return len(actual) == len(wanted) and all(map(_close, actual, wanted, [tolerance] * len(actual)))
    return bool(actual == wanted)


def assert_trace_matches(
    visits: Iterable[Visit], stored: FilePath, *, attributes: Sequence[str] = (), refresh: bool | None = None
) -> None:
    """Assert that visits match a text file that has a line for each: its path, element and chosen `attributes`.

    Numbers are kept to nine decimals, and a large array as its shape and a digest. With `refresh`, which
    defaults to the environment's `PHIGS_REFRESH`, write the file instead. A missing file is a failure.
    """
    file, names = as_path(stored), checked("attributes", fields.tuple_of(fields.text), attributes)
    lines = (
        "  ".join([_stored_line(visit), *(f"{name}={_show(_attribute(visit, name))}" for name in names)])
        for visit in _visits(visits)
    )
    lines = (_rounded(line) for line in lines)
    if _refreshing(refresh):
        _make_folder(file)
        with atomic_write(file) as stream:
            stream.writelines(f"{line}\n".encode() for line in lines)
        return
    with file_errors("read", file):
        if not file.exists():
            raise AssertionError(f"there is no stored trace {file}\n  to store this one, run with {_REFRESH}=1")
        wanted = [line.rstrip() for line in decode_text(file.read_bytes()).split("\n") if line.strip()]
    for at, (line, found) in enumerate(zip_longest(wanted, lines)):
        if line != found:
            before = wanted[max(at - _CONTEXT, 0) : at]
            report = _divergence(f"the trace stored in {file}", at + 1, before, line, found)
            raise AssertionError(f"{report}\n  to accept the change, run with {_REFRESH}=1")


def _stored_line(visit: Visit) -> str:
    """With a digest of the element, if its `repr` leaves something out."""
    if not _ABRIDGED.search(repr(visit.element)):
        return _line(visit)
    return f"{_line(visit)}  #{hashlib.sha256(b','.join(_content(visit.element))).hexdigest()[:12]}"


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
            yield _show(value).encode()


def _rounded(line: str) -> str:
    """The last digits of a sine differ from one machine to the next. Quoted text is left alone."""
    pieces = re.split(r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""", line)
    pieces[::2] = [_LONG_FLOAT.sub(lambda found: repr(round(float(found[0]), 9) + 0.0), p) for p in pieces[::2]]
    return "".join(pieces)


def assert_image_matches(
    image: "Frame | PIL.Image.Image | Array",
    stored: FilePath,
    *,
    tolerance: int = 0,
    outliers: int = 0,
    refresh: bool | None = None,
) -> None:
    """Assert that a frame, Pillow image or uint8 array matches a PNG file, in color and opacity.

    Each channel may be off by `tolerance` levels of 255, and `outliers` pixels by more. Beside `name.png`, a
    failure leaves `name.actual.png`, and `name.diff.png` with the differing pixels in red; a pass removes
    them. With `refresh`, which defaults to the environment's `PHIGS_REFRESH`, a file that is missing or
    does not match is written instead.
    """
    file = as_path(stored)
    if file.suffix.lower() != ".png":
        raise InvalidValueError(f"a stored image is a .png file, not {file.name!r}")
    tolerance = checked("tolerance", fields.integer_in(0, 254), tolerance)
    outliers = checked("outliers", fields.integer_in(0), outliers)
    actual = _rgba(image)
    actual_file, diff_file = file.with_suffix(".actual.png"), file.with_suffix(".diff.png")
    with file_errors("remove", actual_file):
        actual_file.unlink(missing_ok=True)
        diff_file.unlink(missing_ok=True)

    fault, picture = _compare(actual, file, tolerance, outliers)
    if fault is None:
        return
    if _refreshing(refresh):
        _save(actual, file)
        return
    _save(actual, actual_file)
    report = [fault, f"  actual      {actual_file}"]
    if picture is not None:
        _save(picture, diff_file)
        report.append(f"  difference  {diff_file}")
    raise AssertionError("\n".join([*report, f"  to accept the actual image, run with {_REFRESH}=1"]))


def _compare(actual: Array, file: File, tolerance: int, outliers: int) -> tuple[str | None, Array | None]:
    """What is wrong, if anything, and a picture of it, if one can be made."""
    from PIL import Image

    try:
        with Image.open(file, formats=["PNG"]) as opened:
            wanted = _rgba(opened)
    except FileNotFoundError:
        return f"there is no stored image {file}", None
    except (OSError, SyntaxError, Image.DecompressionBombError) as error:
        return f"the stored image {file} cannot be read: {error}", None
    if wanted.shape != actual.shape:
        size, stored_size = ("{1}×{0}".format(*pixels.shape) for pixels in (actual, wanted))
        return f"the image is {size}, but {file} is {stored_size}", None

    distance = np.abs(actual.astype(np.int16) - wanted).max(axis=2)
    wrong = distance > tolerance
    rows, columns = np.nonzero(wrong)
    if len(rows) <= outliers:
        return None, None
    y, x = rows[0], columns[0]
    fault = (
        f"the image differs from {file} in {len(rows):,} of {wrong.size:,} pixels, by up to {distance.max()} levels\n"
        f"  first at column {x}, row {y}: RGBA {tuple(actual[y, x].tolist())}, not {tuple(wanted[y, x].tolist())}"
    )
    picture = np.full_like(wanted, 255)
    picture[..., :3] = 170 + wanted[..., :3].mean(axis=2, keepdims=True) / 3  # faded, so that one red pixel shows
    picture[wrong] = (255, 0, 0, 255)
    return fault, picture


def _rgba(image: Any) -> Array:
    from PIL import Image

    if isinstance(image, Frame):
        image = image.image()
    elif isinstance(image, np.ndarray) and image.dtype == np.uint8 and image.ndim > 1 and image.size:
        image = Image.fromarray(image) if image.shape[2:] in ((), (3,), (4,)) else image
    if not isinstance(image, Image.Image):
        raise InvalidValueError(f"image {refuse('a frame, a Pillow image or a uint8 array of pixels', image)}")
    pixels = np.array(image.convert("RGBA"))
    pixels[pixels[..., 3] == 0] = 0  # what cannot be seen has no color, and PNG optimizers change it
    return pixels


def _save(pixels: Array, file: File) -> None:
    from PIL import Image

    _make_folder(file)
    with atomic_write(file) as stream:
        Image.fromarray(pixels[..., :3] if pixels[..., 3].min() == 255 else pixels).save(stream, "PNG")


def _make_folder(file: File) -> None:
    with file_errors("write", file):
        file.parent.mkdir(parents=True, exist_ok=True)


def _refreshing(refresh: bool | None) -> bool:
    return os.environ.get(_REFRESH, "").lower() in ("1", "true", "yes") if refresh is None else refresh


def _divergence(what: str, number: int, before: Iterable[str], wanted: str | None, found: str | None) -> str:
    end = "the end of the traversal"
    rows = [*(("after", line) for line in before), ("expected", wanted or end), ("found", found or end)]
    return "\n".join([f"{what} differs at visit {number}", *(f"  {title:<8}  {line}" for title, line in rows)])


def _route(path: Iterable[Sequence[object]]) -> str:
    return " > ".join(f"{structure!r}:{position}" for structure, position in path)


def _line(visit: Visit) -> str:
    return f"{_route(visit.path)}  {visit.element!r}"


def _show(value: object) -> str:
    """On one line, and the same in every process."""
    match value:
        case np.ndarray():
            return repr(value.tolist())
        case set() | frozenset():
            return f"{{{', '.join(sorted(map(repr, value)))}}}"
        case Mapping():
            return repr(dict(value))
    return repr(value)
