"""TrueType and OpenType fonts, read and shaped by HarfBuzz. What one sets is kept as a `Typeset`."""

import contextlib
import functools
import itertools
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from phigs.errors import FileError, InvalidValueError, PhigsError, how_to_install
from phigs.files import as_path, file_errors
from traversal.geometry.fonts.glyphs import split_lines
from traversal.geometry.fonts.outlined import CONTROL, END, START, UNITS, Typeset
from traversal.values import arrays, fields
from traversal.values.arrays import Array

_USUAL_CAP_HEIGHT = 0.7  # of the em, for a font that has no H to measure
_NOT_DEFINED = 0  # the glyph that a font gives for a character that it lacks
_BOX_WIDTH = 3280
_BOX = [
    (x, y, END if corner else START)
    for left, right, bottom, top in ((500, 2780, 0, UNITS), (760, 2520, 260, UNITS - 260))
    for corner, (x, y) in enumerate([(left, bottom), (right, bottom), (right, top), (left, top)])
]


class _Run(NamedTuple):
    """Characters of a line that have one script and direction. An odd level reads from right to left."""

    start: int
    length: int
    level: int
    script: str


class Font:
    """A TrueType or OpenType font, for the `font` of `Text`, `AnnotationText` and `text_extent`.

    It needs the "fonts" extra. An element keeps the glyphs that it uses, so drawing it, or an archive that
    holds it, needs neither the font nor the extra.

    `source` is a .ttf, .otf or .ttc file, or its bytes. A bare file name is also looked for among the system's
    fonts. `index` chooses a font of a collection. `variations` sets the axes of a variable font, as in
    `{"wght": 700}`, and `features` turns OpenType features on or off, as in `{"tnum": True, "liga": False}`.

    Raises `FileError` if the file cannot be read or is not such a font.

    >>> font = Font("DejaVuSans.ttf")  # doctest: +SKIP
    >>> label = phigs.elements.Text((0.1, 0.5), "Größe", font=font)  # doctest: +SKIP
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | bytes,
        index: int = 0,
        variations: Mapping[str, float] | None = None,
        features: Mapping[str, int] | None = None,
    ) -> None:
        harfbuzz = _harfbuzz()
        data, shown = (source, "the data") if isinstance(source, bytes) else _read(as_path(source))
        blob = harfbuzz.Blob(data)
        if not harfbuzz.Face(blob).glyph_count:
            raise FileError(f"{shown} is not a TrueType or OpenType font")
        index = fields.checked("index", fields.integer_in(0, harfbuzz.Face(blob).count - 1), index)
        face = harfbuzz.Face(blob, index)
        axes = fields.checked("variations", fields.table_of(_tag, fields.number), variations or {})
        if unknown := axes.keys() - (known := [axis.tag for axis in face.axis_infos]):
            raise InvalidValueError(f"{shown} has no axis {min(unknown)!r}; it has {', '.join(known) or 'none'}")
        self._features = dict(fields.checked("features", fields.table_of(_tag, _setting), features or {}))
        self._arguments = data, index, dict(axes), self._features
        self._name: str = face.get_name(harfbuzz.OTNameIdPredefined.FULL_NAME) or "a font with no name"
        self._outlines = {_NOT_DEFINED: _compact(_BOX, 3)}

        self._font = font = harfbuzz.Font(face)
        font.set_variations(dict(axes))
        capital = font.get_nominal_glyph(ord("H"))
        ink = capital and font.get_glyph_extents(capital)
        cap_height = ink.y_bearing if ink and ink.y_bearing > face.upem / 10 else face.upem * _USUAL_CAP_HEIGHT
        font.scale = (round(face.upem * UNITS / cap_height),) * 2
        lines = font.get_font_extents("ltr")
        self._body = lines.descender - lines.line_gap // 2, lines.ascender + lines.line_gap // 2

    def __repr__(self) -> str:
        return f"<Font {self._name!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Font, self._arguments

    def _typeset(self, text: str) -> Typeset:
        numbers: dict[int, int] = {}  # of the outlines, by glyph
        placements, missing = [], []
        for row, line in enumerate(split_lines(text)):
            for start, characters, glyphs in self._clusters(line):
                if self._lacks(characters, [glyph for glyph, *_ in glyphs]):
                    glyphs = [(_NOT_DEFINED, 0, 0, _BOX_WIDTH)]
                    missing.append(characters)
                placements += [(row, start, numbers.setdefault(glyph, len(numbers)), *rest) for glyph, *rest in glyphs]
        outlines = [self._outline(glyph) for glyph in numbers]
        return Typeset(self._name, text, self._body, outlines, _compact(placements, 6), sorted(set(missing)))

    def _clusters(self, line: str) -> Iterator[tuple[int, str, list[tuple[int, ...]]]]:
        """From left to right: where each cluster starts, its characters, and its (glyph, x, y, advance) rows."""
        harfbuzz, codes = _harfbuzz(), list(map(ord, line))
        for run in _runs(line):
            buffer = harfbuzz.Buffer()
            buffer.add_codepoints(codes, run.start, run.length)  # the whole line, since letters join across runs
            buffer.direction, buffer.script = "rtl" if run.level % 2 else "ltr", run.script
            buffer.language = "und"  # and not that of whichever machine this is
            harfbuzz.shape(self._font, buffer, self._features)
            clusters: dict[int, list[tuple[int, ...]]] = {}
            for glyph, place in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True):
                row = glyph.codepoint, place.x_offset, place.y_offset, place.x_advance
                clusters.setdefault(glyph.cluster, []).append(row)
            ends = dict(itertools.pairwise([*sorted(clusters), run.start + run.length]))
            for start, glyphs in clusters.items():
                yield start, line[start : ends[start]], glyphs

    def _lacks(self, characters: str, glyphs: list[int]) -> bool:
        """A glyph may also be there with no outline, as an emoji is that the font holds as an image."""
        if _NOT_DEFINED in glyphs:
            return True
        inked = any(len(self._outline(glyph)) for glyph in glyphs)
        return not inked and unicodedata.category(characters[0])[0] in "LNPS"

    def _outline(self, glyph: int) -> Array:
        """With its overlaps removed: fonts fill by the nonzero rule, and we by odd and even."""
        if glyph not in self._outlines:
            import pathops

            path = pathops.Path()
            self._font.draw_glyph_with_pen(glyph, path.getPen())
            with contextlib.suppress(pathops.PathOpsError):
                path = pathops.simplify(path, fix_winding=False, keep_starting_points=False)
            rows = [
                (round(x), round(y), START if verb == pathops.PathVerb.MOVE else CONTROL if k < len(points) else END)
                for verb, points in path
                for k, (x, y) in enumerate(points, 1)
            ]
            self._outlines[glyph] = _compact(rows, 3)
        return self._outlines[glyph]


@functools.cache
def _harfbuzz() -> Any:
    try:
        import bidi  # noqa: F401
        import pathops  # noqa: F401
        import uharfbuzz
    except ImportError:
        raise PhigsError(f"fonts are an extra; {how_to_install('fonts')}") from None
    return uharfbuzz


def _tag(value: object) -> str:
    if not (isinstance(value, str) and value.isascii() and len(value) == 4):
        raise fields.refuse("a tag of four letters", value)
    return value


def _setting(value: object) -> int:
    return int(value) if isinstance(value, bool) else fields.integer_in(0, 255)(value)


def _read(path: Path) -> tuple[bytes, str]:
    if not path.exists() and path.name == str(path):
        from PIL import ImageFont  # which knows where each system keeps its fonts

        with contextlib.suppress(OSError, ValueError):
            path = Path(str(ImageFont.truetype(path).path))
    with file_errors("read", path):
        return path.read_bytes(), str(path)


def _compact(rows: list[Any], width: int) -> Array:
    array = np.array(rows, np.int32).reshape(-1, width)
    return arrays.frozen(array.astype(np.int16) if np.abs(array).max(initial=0) < 2**15 else array)


def _runs(line: str) -> list[_Run]:
    """The runs of a line from left to right, by Unicode's bidirectional algorithm."""
    runs: list[_Run] = []
    start = 0
    for (level, script), same in itertools.groupby(zip(_levels(line), _scripts(line), strict=True)):
        runs.append(_Run(start, len(list(same)), level, script))
        start += runs[-1].length
    for level in range(max((run.level for run in runs), default=0), 0, -1):
        runs = _turned(runs, level)
    return runs


def _turned(runs: list[_Run], level: int) -> list[_Run]:
    """With each stretch of runs that are at that level or deeper reversed."""
    stretches = itertools.groupby(runs, lambda run: run.level >= level)
    return [run for deep, stretch in stretches for run in list(stretch)[:: -1 if deep else 1]]


def _levels(line: str) -> list[int]:
    if line.isascii():
        return [0] * len(line)
    from bidi import get_display

    # The library reports the levels, one for each byte of UTF-8, only in its account of its work.
    account = str(get_display(line, debug=True)).partition("\n    levels: [")[2]
    levels = re.findall(r"\d+", account.partition("]")[0])
    starts = itertools.accumulate((len(character.encode()) for character in line[:-1]), initial=0)
    return [int(levels[start]) for start in starts]


def _scripts(line: str) -> list[str]:
    """Spaces, digits and marks have no script of their own, and take that of the letter before them, or else after."""
    own = list(map(_script, line))
    first = next(filter(None, own), "Latn")
    return list(itertools.accumulate(own, lambda before, script: script or before, initial=first))[1:]


@functools.lru_cache(maxsize=4096)
def _script(character: str) -> str | None:
    buffer = _harfbuzz().Buffer()
    buffer.add_codepoints([ord(character)])
    buffer.guess_segment_properties()
    script: str | None = buffer.script
    return script
