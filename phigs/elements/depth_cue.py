"""Depth cueing in the words of Doré, XGL and PHIGS PLUS. The vocabularies mix: the latest switch wins."""

from typing import Annotated

from phigs.elements.base import Attribute, OpaqueColorAttribute
from raster.errors import InvalidValueError
from raster.style import BLACK
from traversal.state import State
from traversal.tables.depth_cues import DepthCue, check_planes
from traversal.tables.indexes import TableIndex, changeable_index
from traversal.values import fields
from traversal.values.color import Color, ColorModelName, resolve
from traversal.values.fields import Fraction, Number, Switch
from traversal.values.value import default
from traversal.walker import Cursor


class DoDepthCue(Attribute):
    """Say how primitives fade with depth, once `DoDepthCueSwitch` is on.

    `zfront` and `zback` are in NPC, where z = 1 is the front. `sfront` and `sback` are the shares of a
    primitive's own color that remain there; the rest is `color`, given in `colormodel`.

    >>> DoDepthCue(0.8, 0.2, 0.9, 0.1, "rgb", "blue").zback
    0.2
    """

    zfront: Number = 1.0
    zback: Number = 0.0
    sfront: Fraction = 1.0
    sback: Fraction = 0.0
    colormodel: ColorModelName = "rgb"
    color: Color = default(BLACK)

    def _check(self) -> None:
        check_planes(self.zfront, self.zback)

    def _apply(self, cursor: Cursor) -> None:
        cursor.set(
            depth_cue_planes=(self.zfront, self.zback),
            depth_cue_scales=(self.sfront, self.sback),
            depth_cue_color=resolve(self.color, self.colormodel),
        )


class DoDepthCueSwitch(Attribute):
    """Turn depth cueing on or off for the primitives that follow."""

    on: Switch

    def _apply(self, cursor: Cursor) -> None:
        cursor.set(depth_cue_mode="scaled" if self.on else "off", depth_cue_index=0)


class SetDepthCueMode(Attribute):
    """Turn depth cueing "off", "linear" over all of NPC, or "scaled" between the reference planes."""

    mode: Annotated[str, fields.one_of("off", "linear", "scaled")]

    def _apply(self, cursor: Cursor) -> None:
        cursor.set(depth_cue_mode=self.mode, depth_cue_index=0)


class SetDepthCueReferencePlanes(Attribute, sets="depth_cue_planes"):
    """The planes of scaled depth cueing in XGL's depth, which runs from 0 at the front to 1 at the back."""

    front: Number = 0.0
    back: Number = 1.0

    def _check(self) -> None:
        if self.front > self.back:
            raise InvalidValueError(f"front {self.front:g} is behind back {self.back:g}; here 0 is the front")

    def _setting(self, state: State) -> tuple[float, float]:
        return 1 - self.front, 1 - self.back


class SetDepthCueScaleFactors(Attribute, sets="depth_cue_scales"):
    """The shares of a primitive's own color that remain at the two reference planes."""

    front: Fraction = 1.0
    back: Fraction = 0.0


class SetDepthCueColor(OpaqueColorAttribute, sets="depth_cue_color"):
    """The color that linear and scaled depth cueing fade toward."""


class SetDepthCueInterpolation(Attribute, sets="depth_cue_interpolation"):
    """With this off, a flat-shaded facet or a line segment of one color is cued as a whole, at its first vertex.

    Whatever has its color interpolated is cued at each pixel regardless. It starts on.
    """

    on: Switch


class SetDepthCueRepresentation(Attribute):
    """Define a depth cue table entry for the rest of this structure."""

    index: Annotated[int, changeable_index()]
    depth_cue: Annotated[DepthCue, fields.instance_of(DepthCue)]

    def _apply(self, cursor: Cursor) -> None:
        cursor.define("depth_cues", self.index, self.depth_cue)


class SetDepthCueIndex(Attribute):
    """Choose a depth cue table entry. Entry 0, like any index with no entry, is no depth cueing."""

    index: TableIndex

    def _apply(self, cursor: Cursor) -> None:
        cursor.set(depth_cue_index=self.index, depth_cue_mode="off")
