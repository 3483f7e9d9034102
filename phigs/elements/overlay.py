"""Flat drawing over a scene."""

from phigs.elements.base import Element
from traversal.geometry.transforms import IDENTITY
from traversal.tables.views import Anchor, Overlay
from traversal.walker import Cursor


class SetOverlay(Element):
    """Draw the rest of this structure flat on the picture, in front of the scene: a caption, a legend, a scale.

    The origin moves to `anchor`: "lower-left", "bottom", "lower-right", "left", "center", "right", "upper-left",
    "top" or "upper-right". From there x runs right and y up, and the picture's shorter side is 1 long. No camera
    moves an overlay, and it does not count in framing or in `bounds`. The transforms start afresh, and lighting,
    depth cueing, face culling and modeling clipping are turned off.

    >>> SetOverlay("upper-left")
    SetOverlay(anchor='upper-left')
    """

    anchor: Anchor = "lower-left"

    def _apply(self, cursor: Cursor) -> None:
        cursor.define("views", cursor.state.view_index, Overlay(self.anchor))
        cursor.set(illuminated=False, back_illuminated=None, face_culling="none", modeling_clip=False)
        cursor.set(depth_cue_mode="off", depth_cue_index=0)
        cursor.set_global(IDENTITY)
        cursor.set_local(IDENTITY)
