"""The B-spline and Bézier curves and surfaces of OBJ, as NURBS elements."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from phigs import elements as el
from phigs.models.readers.rows import COMMENT, Rows
from phigs.models.readers.source import Source
from traversal.values.arrays import Array

BODIES = ("curv", "curv2", "surf")  # each runs up to the next "end"
KEYWORDS = (*BODIES, "cstype", "deg", "parm", "trim", "hole", "end")

_Words = list[str]


def read_free_forms(source: Source, statements: Mapping[str, Rows]) -> Iterator[tuple[int, el.Primitive]]:
    """Each with the number of its first line. One that cannot be read is noted and left out."""
    script = sorted((line, keyword, text) for keyword in KEYWORDS for line, text in statements[keyword].numbered())
    reader, start, kind = _Reader(statements), 0, ""
    for line, keyword, text in [*script, (0, "end", "")]:
        if kind and keyword in (*BODIES, "end"):
            try:
                if (element := reader.finish(kind, start)) is not None:
                    yield start, element
            except (LookupError, ValueError) as error:
                reason = f"it has no {error}" if isinstance(error, KeyError) else str(error)
                source.note("free-form geometry was dropped at {}", [f"line {start}: {reason}"])
            kind = ""
        if keyword in BODIES:
            start, kind, reader.loops = line, keyword, []
            reader.said = {key: words for key, words in reader.said.items() if key in ("cstype", "deg")}
        reader.hear(line, keyword, COMMENT.sub("", text).lower().split())


class _Reader:
    def __init__(self, statements: Mapping[str, Rows]) -> None:
        self.statements = statements
        self.points = {"v": statements["v"].table(3, "a vertex")[0], "vp": statements["vp"].table(1, "a point")[0]}
        self.said: dict[str, _Words] = {}  # the latest statement of each kind
        self.loops: list[tuple[int, str, _Words]] = []
        self.flat_curves: dict[int, el.NurbsCurve] = {}  # by their first line

    def hear(self, line: int, keyword: str, words: _Words) -> None:
        if keyword in ("trim", "hole"):
            self.loops.append((line, keyword, words))
        elif keyword == "parm" and words:
            self.said[f"parm {words[0]}"] = words[1:]
        else:
            self.said[keyword] = words

    def finish(self, kind: str, line: int) -> el.Primitive | None:
        """The body that began at `line`. A curve in a surface's parameters is only kept, for trimming."""
        words = self.said[kind]
        if kind == "curv2":
            self.flat_curves[line] = el.NurbsCurve(*self._axis("u"), *self._controls("vp", words, line))
            return None
        if kind == "curv":
            return _stretch(el.NurbsCurve(*self._axis("u"), *self._controls("v", words[2:], line)), *words[:2])
        (order_u, knots_u), (order_v, knots_v) = self._axis("u"), self._axis("v")
        points, weights = self._controls("v", words[4:], line)
        grid = len(knots_v) - order_v, len(knots_u) - order_u  # in the file, u varies fastest
        trims: list[Any] = [self._loop(start, numbers) for start, _, numbers in self.loops]
        left, right, bottom, top = limits = [*map(float, words[:4])]
        whole = [knots_u[order_u - 1], knots_u[-order_u], knots_v[order_v - 1], knots_v[-order_v]]
        if not any(keyword == "trim" for _, keyword, _ in self.loops) and (trims or limits != whole):
            trims.append([(left, bottom), (right, bottom), (right, top), (left, top)])
        points, weights = points.reshape(*grid, 3).swapaxes(0, 1), None if weights is None else weights.reshape(grid).T
        return el.NurbsSurface((order_u, order_v), (knots_u, knots_v), points, weights, trims)

    def _axis(self, name: str) -> tuple[int, Array]:
        """The order and the knots. Bézier segments are B-splines whose knots are repeated."""
        basis, degree = self.said["cstype"][-1], int(self.said["deg"]["uv".index(name)])
        knots = np.array(self.said[f"parm {name}"], np.float64)
        if basis not in ("bspline", "bezier") or not 0 < degree < 32:
            raise ValueError(f"{basis} of degree {degree} is not supported")
        return degree + 1, knots if basis == "bspline" else np.r_[knots[0], knots.repeat(degree), knots[-1]]

    def _controls(self, target: str, words: _Words, line: int) -> tuple[Array, Array | None]:
        """Points, and the weights that follow their coordinates if the type is rational."""
        rows, width = self.points[target][self._numbers(target, words, line)], 3 if target == "v" else 2
        rational = self.said["cstype"][0] == "rat" and rows.shape[1] > width
        return rows[:, :width], np.nan_to_num(rows[:, width], nan=1) if rational else None

    def _numbers(self, target: str, words: _Words, line: int) -> list[int]:
        """References count from 1, or back from the statement that makes them."""
        lines = self.statements[target].lines
        before = int(np.searchsorted(lines, line))
        numbers = [n - 1 if n >= 0 else before + n for n in (int(word.partition("/")[0]) for word in words)]
        if not all(0 <= number < len(lines) for number in numbers):
            raise ValueError(f"it refers to a {target} that is not there")
        return numbers

    def _loop(self, line: int, words: _Words) -> list[el.NurbsCurve]:
        starts = self.statements["curv2"].lines[self._numbers("curv2", words[2::3], line)].tolist()
        if not all(start in self.flat_curves for start in starts):
            raise ValueError("a trimming curve could not be read")
        return [*map(_stretch, map(self.flat_curves.__getitem__, starts), words[::3], words[1::3])]


def _stretch(curve: el.NurbsCurve, first: str = "", last: str = "") -> el.NurbsCurve:
    """The curve from one value of its parameter to another, which may be backward."""
    start, end = np.clip([float(first), float(last)], curve.knots[curve.order - 1], curve.knots[-curve.order])
    if start < end:
        return curve.replace(limits=(start, end))
    weights = None if curve.weights is None else curve.weights[::-1]
    return el.NurbsCurve(curve.order, -curve.knots[::-1], curve.control_points[::-1], weights, (-start, -end))
