"""Which primitives become paths, and which are *pictured*: left to the image under the paths."""

from enum import IntEnum

import numpy as np

from raster.paths import marks
from raster.paths.arrays import Array, rows
from raster.paths.figures import Figures, joined, segments, triangles
from raster.paths.primitives import Primitives
from raster.paths.trails import rgba_keys
from raster.paths.visibility import within_views
from raster.records.paths import BEHIND_OPEN, DETAILED, GRADED, MARK, OPEN, UNORDERED, VEIL
from raster.style import RGB, ColorSource, Style

MOST_FACES = 100_000  # triangles that are painted as polygons, seen or not
MOST_MARKERS = 50_000


class Reach(IntEnum):
    """What may become paths. Each takes in those before it."""

    NOTHING = 0
    LINES = 1  # that are opaque
    OPAQUE = 2
    TRANSLUCENT = 3


def _is_blank(style: Style, background: RGB) -> bool:
    """Whether it is there only to hide what is behind it, as the faces of a line drawing are."""
    sides = [side for side in (style.front, style.back) if side is not None]
    plain = not (
        style.depth_cue or style.texture or style.color_map or style.pattern is not None or any(style.emission)
    )
    return plain and all(
        (side.material, side.color, side.source) == (None, background, ColorSource.ATTRIBUTE) for side in sides
    )


def _works_on_pixels(style: Style) -> bool:
    """Whether what it draws depends on the bits of the frame buffer, or is a hatch that no lines make."""
    masked = bool(style.protect_mask & 0xFFFFFF) or style.comparison is not None
    return masked or (style.hatch is not None and not marks.rulings(style.hatch))


class Division:
    """`faces` are all the figures that hide things, `lines` are stroked where they show, and `buried` where not.

    For each primitive, `pictured` says whether it is left to the image. For those of the faces, `colors` has the
    color, and `unpainted` says whether the background already shows it.
    """

    def __init__(self, primitives: Primitives, reach: Reach) -> None:
        self._primitives, corners = primitives, primitives.corners
        self._hatched = primitives.styled(lambda style: style.hatch is not None) & (corners == 3)
        # No figure tells what these cover.
        shapeless = primitives.styled(_works_on_pixels) | ((corners == 1) & (np.sum(corners == 1) > MOST_MARKERS))
        shapeless |= reach is Reach.NOTHING
        self.pictured = shapeless.copy()
        self.colors = np.zeros((len(corners), 4), np.int16)

        faces, self.lines = self._figures(~shapeless)
        blank = primitives.styled(lambda style: _is_blank(style, primitives.scene.target.background))
        self.unpainted = blank & primitives.solid & (corners == 3)
        self.colors[:, 3] = self.unpainted * 255
        self._color(faces.only(~self.unpainted[faces.records["source"]]))
        self.faces = within_views(primitives, faces)
        self.flattened = reach < Reach.OPAQUE or not primitives.complete or shapeless.any() or self._is_murky(reach)
        if self.flattened:
            self._flatten(primitives.draw[shapeless].max(initial=-1))
        buried = primitives.styled(lambda style: style.hidden_only, self.lines.records["source"])
        self.buried, self.lines = self.lines.only(buried), self.lines.only(~buried)
        sources = self.faces.records["source"]
        opaque = primitives.solid[sources] | (~self.pictured[sources] & (self.colors[sources, 3] == 255))
        self.faces.records["flags"] |= np.where(self.pictured[sources], OPEN, VEIL) * ~opaque

    def _figures(self, wanted: Array) -> tuple[Figures, Figures]:
        primitives, corners = self._primitives, self._primitives.corners
        markers = joined(list(marks.markers(primitives, (wanted & (corners == 1)).nonzero()[0])))
        filled, plain = markers.records["count"] > 2, segments(primitives, (wanted & (corners == 2)).nonzero()[0])
        faces = triangles(primitives, (wanted & (corners == 3) & ~self._hatched).nonzero()[0])
        hatches = marks.hatches(primitives, (wanted & self._hatched).nonzero()[0])
        strokes = within_views(primitives, joined([markers.only(~filled), *hatches]))
        return joined([faces, markers.only(filled)]), joined([plain, strokes])

    def _color(self, faces: Figures) -> None:
        """Find the color of each face. A draw is pictured if any of its faces has several, or it has too many."""
        primitives, sources = self._primitives, faces.records["source"]
        colors, variations = primitives.colors_at(sources, faces.shapes(1)[:, 0])
        on_surface = faces.records["flags"] & MARK == 0
        uneven, graded = (variations == DETAILED) & on_surface, (variations == GRADED) & on_surface
        a, b, c = faces.only(graded).shapes(3).swapaxes(0, 1)
        for points in (b, c, (a + b + c) / 3):
            other, _ = primitives.colors_at(sources[graded], points)
            uneven[graded] |= np.abs(other - rows(colors, graded)).max(axis=1) > 1
        draws, which = np.unique(primitives.draw[sources], return_inverse=True)
        pictured = np.bincount(which[uneven], minlength=len(draws)) > 0

        background = (*primitives.background, 255) if primitives.background else (0, 0, 0, 0)
        unpainted = rgba_keys(colors) == rgba_keys(np.array([background]))
        counts = np.bincount(which[~unpainted], minlength=len(draws)) * ~pictured
        sizes = np.frexp(counts)[1]  # in bits, so that the instances of a part fare alike
        pictured |= np.bincount(sizes, counts).cumsum()[sizes] > MOST_FACES
        self.pictured[sources], self.colors[sources], self.unpainted[sources] = pictured[which], colors, unpainted

    def _is_murky(self, reach: Reach) -> bool:
        """Whether something that can be seen through has to be in the image, and so all that is behind it."""
        primitives, clear = self._primitives, ~self._primitives.solid
        tinted = primitives.styled(lambda style: any(side and side.alpha < 1 for side in (style.front, style.back)))
        if reach < Reach.TRANSLUCENT and (clear & (tinted | ~self._hatched)).any():
            return True
        return bool(np.isin(primitives.style[clear], primitives.style[self.pictured]).any())

    def _flatten(self, last_shapeless: int) -> None:
        """Picture all but the lines that can be stroked over their own picture, and that certainly show."""
        primitives = self._primitives
        stroked = primitives.solid.copy()
        stroked[self.faces.records["source"]] = False
        if last_shapeless >= 0:
            stroked &= (primitives.draw > last_shapeless) & primitives.styled(lambda style: not style.depth_test)
        self.pictured, self.lines = ~stroked, self.lines.only(stroked[self.lines.records["source"]])

    def image_box(self) -> tuple[int, int, int, int] | None:
        """The left, top, width and height of the image, if one is needed."""
        size, pictured = self._primitives.size, self.faces.only(self.pictured[self.faces.records["source"]])
        if self.flattened or not len(pictured.records):
            return (0, 0, *size) if self.flattened else None
        low, high = pictured.bounds()
        left, top = np.floor(low[:2].min(axis=1)).clip(0).astype(int).tolist()
        right, bottom = np.minimum(np.ceil(high[:2].max(axis=1)), size).astype(int).tolist()
        return left, top, max(right - left, 1), max(bottom - top, 1)

    def omitted_styles(self) -> set[Style]:
        """Those that the image is drawn without, once the lines have been sifted.

        Opaque surfaces stay in it, so that no background shows where they meet what is pictured.
        """
        primitives, faces, lines = self._primitives, self.faces.records, self.lines.records
        needed = self.pictured | self.unpainted
        needed[faces["source"][faces["flags"] & (VEIL | MARK | UNORDERED) == 0]] = True
        needed[lines["source"][lines["flags"] & BEHIND_OPEN != 0]] = True
        blended = primitives.style[~primitives.solid & ~self.pictured]  # which must not be drawn twice
        omitted = np.union1d(np.setdiff1d(primitives.style, primitives.style[needed]), blended)
        return {primitives.styles[number] for number in omitted.tolist()}
